// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <pybind11/numpy.h>

namespace gr::wbp
{

/// An argument that takes anything NumPy can convert, copied only if it must be.
template <class Value>
using array_of = py::array_t<Value, py::array::c_style | py::array::forcecast>;

} // namespace gr::wbp
