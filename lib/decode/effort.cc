// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/effort.h"

#include "support/limits.h"

#include <algorithm>
#include <array>

namespace gr::wbp::core
{

effort_plan plan_effort(int effort, const code& decoded)
{
    struct level {
        std::int64_t patterns;
        float reach, trusted_odds, trusted_share;
    };
    constexpr std::array<level, limits::effort> levels = { {
        { 100, 0.7F, 6, 0.25F },
        { 3'000, 0.8F, 10, 0.4F },
        { 100'000, 0.8F, 14, 0.5F },
        { 3'000'000, 0.85F, 20, 0.7F },
        { 100'000'000, 1, 40, 2 },
    } };
    const level& chosen = levels.at(effort - 1);
    // No word can have odds above the number of parity bits.
    const auto parity_bits = float(decoded.n() - decoded.k());
    return { { decoded.k(), chosen.patterns, chosen.reach },
             std::min(chosen.trusted_odds, chosen.trusted_share * parity_bits) };
}

} // namespace gr::wbp::core
