// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/effort.h"

#include "support/limits.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::wbp::core
{

effort_plan plan_effort(int effort, const code& decoded)
{
    struct level {
        std::int64_t patterns;
        float least_reach, trusted_odds, trusted_share;
    };
    constexpr std::array<level, limits::effort> levels = { {
        { 300, 0.2F, 4, 0.15F },
        { 10'000, 0.3F, 8, 0.3F },
        { 300'000, 0.3F, 12, 0.45F },
        { 3'000'000, 0.35F, 18, 0.6F },
        { 30'000'000, 1, HUGE_VALF, HUGE_VALF },
    } };
    const level& chosen = levels.at(effort - 1);
    const auto parity_bits = float(std::max(1, decoded.n() - decoded.k()));

    // The more parity bits, the surer it is that they carry part of the sent word's cost.
    // The constant is fitted to lose almost nothing against ML from 7 to 64 of them.
    const float reach =
        std::min(1.0F, chosen.least_reach + 2.6F / std::sqrt(parity_bits));

    // No word can have odds above the number of parity bits.
    return { { decoded.k(), chosen.patterns, reach },
             std::min(chosen.trusted_odds, chosen.trusted_share * parity_bits) };
}

} // namespace gr::wbp::core
