// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp/circulant_graph.h"
#include "decode/bp/lone_frame_graph.h"

#include <map>
#include <mutex>

namespace gr::wbp::core
{

/// What the kernels of all threads share: a model, and its graph in their layouts.
class bp_plan
{
public:
    explicit bp_plan(model decoder);

    const model& decoder() const { return d_model; }

    /// Each is made when a kernel with so many lanes first asks.
    const circulant_graph& circulant(int lanes) const;
    const lone_frame_graph& lone_frame(int lanes) const;

private:
    model d_model;
    mutable std::mutex d_mutex;
    mutable std::map<int, circulant_graph> d_circulant;
    mutable std::map<int, lone_frame_graph> d_lone_frame;
};

} // namespace gr::wbp::core
