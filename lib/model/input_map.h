// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace gr::wbp::core
{

/// A soft value of this size or more counts as infinite.
constexpr float certain_size = 1e18F;

/// Whether a soft value is neither an erasure (0 or NaN) nor a certainty.
inline bool is_measured(float value)
{
    return std::isnormal(value) && std::abs(value) < certain_size;
}

/// Turns a receiver's soft values into the LLRs that a recording showed them to be worth.
/// It keeps each sign. Sizes count in units of the frame's median size, so the receiver's
/// gain makes no difference.
struct input_map {
    static constexpr float step = 0.25F;
    static constexpr std::size_t most_values = 1024;

    /// At the sizes step, 2 step and so on, joined by straight lines from 0 at 0. The
    /// last holds for all sizes beyond. Empty: the model has no map.
    std::vector<float> llrs;

    bool empty() const { return llrs.empty(); }

    /// Maps one frame's measured values, and copies the others. `mapped` is not `frame`.
    /// Allocates nothing.
    void apply(const float* frame, std::size_t n, float* mapped) const;
};

/// Of the measured values; 0 if there are none. It overwrites
/// `scratch`, which has room for n values.
float median_size(const float* frame, std::size_t n, float* scratch);

} // namespace gr::wbp::core
