// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace gr::wbp::core
{

/// Turns a receiver's soft values into the LLRs that a recording showed them to be worth.
/// It keeps each sign. Sizes count in units of the frame's median size, so the receiver's
/// gain makes no difference.
struct input_map {
    static constexpr float step = 0.25F;
    static constexpr std::size_t most_values = 1024;

    /// At the sizes step, 2 step and so on, joined by straight lines from 0 at 0. The
    /// last holds for all finite sizes beyond. Empty: the model has no map.
    std::vector<float> llrs;

    bool empty() const { return llrs.empty(); }

    /// Maps one frame. `mapped` is not `frame`. Allocates nothing.
    void apply(const float* frame, std::size_t n, float* mapped) const;
};

/// Of the values that are not 0, NaN or infinite; 0 if there are none. It overwrites
/// `scratch`, which has room for n values.
float median_size(const float* frame, std::size_t n, float* scratch);

} // namespace gr::wbp::core
