// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/bp/pan_table.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

/// Flatness runs from 2 / pi on noise to 1 without any. For BPSK, this fit is within
/// 0.6 dB from an Es/N0 of -6 to 10 dB.
float esn0_by_shape(float flatness)
{
    const float excess =
        std::max(flatness - 0.6366F, 0.0F) / std::max(1 - flatness, 1e-6F);
    return 1.38F * excess + 0.85F * std::sqrt(excess);
}

} // namespace

pan_table::pan_table(const model& decoder)
    : d_code(*decoder.code), d_first_db(decoder.min_ebn0_db)
{
    constexpr int steps = 512;
    const double span = decoder.max_ebn0_db - decoder.min_ebn0_db;
    d_points.push_back(decoder.at(d_first_db));
    if (!decoder.pan.any() || span < 1e-6)
        return;
    d_steps_per_db = float(steps / span);
    // One point past the end, so that the last has a neighbour.
    for (int step = 1; step <= steps + 1; ++step)
        d_points.push_back(decoder.at(decoder.min_ebn0_db + span * step / steps));
    for (int step = 0; decoder.gain_control && step <= flatness_steps; ++step)
        d_by_flatness.push_back(
            at_esn0(esn0_by_shape((float(step) + 0.5F) / flatness_steps)));
}

operating_point pan_table::interpolate(float ebn0_db) const
{
    const float step = (ebn0_db - d_first_db) * d_steps_per_db;
    const float place = step > 0 ? std::min(step, float(d_points.size() - 2)) : 0;
    const operating_point& low = d_points[int(place)];
    const operating_point& high = d_points[int(place) + 1];
    const float part = place - float(int(place));
    const auto between = [part](float a, float b) { return a + part * (b - a); };
    return { between(low.msg_scale, high.msg_scale),
             between(low.ch_scale, high.ch_scale),
             between(low.gamma, high.gamma),
             between(low.beta, high.beta),
             between(low.guide, high.guide) };
}

operating_point pan_table::at_esn0(float esn0) const
{
    constexpr float db_per_doubling = 3.0103F;
    return interpolate(db_per_doubling * std::log2(esn0 / float(d_code.rate())));
}

/// A true LLR with mean +-m, where m = 4 Es/N0, has a mean square of m^2 + 2 m.
operating_point pan_table::at_size_of(const float* soft) const
{
    const float mean_square = sum_of_squares(soft, padded_size(d_code.h().columns())) /
                              (bits_per_nat * bits_per_nat * float(d_code.n()));
    return at_esn0((std::sqrt(1 + mean_square) - 1) / 4);
}

} // namespace gr::wbp::core
