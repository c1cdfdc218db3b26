// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/options.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <algorithm>
#include <string>

namespace py = pybind11;
using namespace pybind11::literals;

namespace gr::wbp
{

/// For calls that may wait for a block's thread or for the disk.
using without_gil = py::call_guard<py::gil_scoped_release>;

/// Python's name for an option of the command line.
inline std::string keyword_of(std::string option)
{
    std::replace(option.begin(), option.end(), '-', '_');
    return option == "ebn0" ? "ebn0_db" : option;
}

/// A line for each of the decoder's options that a block's settings have.
template <class Settings>
std::string decoder_help()
{
    std::string lines;
    const Settings defaults;
    core::for_each_decoder_option(defaults, [&](const auto& option, const auto&) {
        lines.append("\n")
            .append(option.keyword)
            .append(": ")
            .append(option.help)
            .append(".");
    });
    return lines;
}

void bind_model(py::module& module);
void bind_stream_blocks(py::module& module);
void bind_packets(py::module& module);
void bind_channel_blocks(py::module& module);
void bind_ft8(py::module& module);
void bind_fec(py::module& module);
void bind_batches(py::module& module);
void bind_weights(py::module& module);
void bind_training(py::module& module);

} // namespace gr::wbp
