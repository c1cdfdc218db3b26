// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/block.h>

#include <memory>
#include <utility>

namespace gr::wbp
{

template <class Block, class Base = gr::block>
using stream_class = py::class_<Block, Base, gr::basic_block, std::shared_ptr<Block>>;

/// The bases are virtual, so each cast must go through C++.
template <class Block, class Base>
auto packet_class(py::module& module, const char* name, const char* doc)
{
    return py::class_<Block, Base, std::shared_ptr<Block>>(
        module, name, doc, py::multiple_inheritance());
}

/// A constructor that takes the `First` arguments of make_with(), and then these members
/// of its options.
template <class Block, class... First, class Options, class... Value>
auto init_with_options(Value Options::*... member)
{
    return py::init([member...](First... first, Value... value) {
        Options settings;
        ((settings.*member = std::move(value)), ...);
        return Block::make_with(first..., settings);
    });
}

} // namespace gr::wbp
