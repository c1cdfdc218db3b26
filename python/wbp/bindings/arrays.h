// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"
#include "support/error.h"

#include <pybind11/numpy.h>

#include <cstdint>
#include <vector>

namespace gr::wbp
{

/// An argument that takes anything NumPy can convert, copied only if it must be.
template <class Value>
using array_of = py::array_t<Value, py::array::c_style | py::array::forcecast>;

using array_shape = std::vector<py::ssize_t>;

/// The shape of `frames` without its last axis, which must hold one frame.
inline array_shape batch_shape(const py::array& frames, int length, const char* what)
{
    const py::ssize_t last = frames.ndim() - 1;
    if (last < 0 || frames.shape(last) != length)
        core::refuse(what,
                     " has the shape ",
                     py::str(frames.attr("shape")).cast<std::string>(),
                     ", but its last axis must be one frame of ",
                     length,
                     "; try .reshape(-1, ",
                     length,
                     ")");
    return { frames.shape(), frames.shape() + last };
}

inline array_of<std::uint8_t> bits_in(const py::object& values, const char* what)
{
    // Checked first, since a cast to bytes would turn 256 and 0.5 into bits.
    const py::module numpy = py::module::import("numpy");
    const py::object given = numpy.attr("asarray")(values);
    const py::object is_bit = given.attr("__eq__")(0) | given.attr("__eq__")(1);
    if (!numpy.attr("all")(is_bit).cast<bool>())
        core::refuse(what, " must hold only 0 and 1; numpy.unpackbits unpacks bytes");
    return given;
}

} // namespace gr::wbp
