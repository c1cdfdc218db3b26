// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/effort.h"

#include "support/limits.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::wbp::core
{

std::int64_t effort_plan::work_at(float log_odds) const
{
    constexpr float odds_per_halving = 1.6F; // three times the odds, half the work
    const auto share_of = [&](std::int64_t all, float excess) {
        return excess <= 0
                   ? all
                   : std::int64_t(float(all) * std::exp2(-excess / odds_per_halving));
    };
    return std::max(share_of(work, log_odds - unconvincing_odds),
                    share_of(doubting_work, log_odds - doubted_odds));
}

effort_plan plan_effort(int effort, const code& decoded, float shortfall)
{
    struct level {
        double work; ///< for codes up to (128,64)
        float least_reach, unconvincing_odds, trusted_odds, trusted_share;
        int checks;
    };
    // Fitted for the least work at which the shipped models keep their share of ML's
    // errors. To fit a number again, vary it and compare `scripts/figures models effort
    // coarse`.
    constexpr std::array<level, limits::effort> levels = { {
        { 4e3, 0.2F, -4, 4, 0.15F, 1 },
        { 28e3, 0.3F, -3, 8, 0.3F, 1 },
        { 56e3, 0.3F, -2, 12, 0.45F, 2 },
        { 1e6, 0.35F, 0, 18, 0.6F, 6 },
        { 60e6, 1, HUGE_VALF, HUGE_VALF, HUGE_VALF, 8 },
    } };
    const level& chosen = levels.at(effort - 1);
    const auto parity_bits = float(std::max(1, decoded.carried() - decoded.k()));
    const double size = std::max(decoded.h().columns() / 128.0, parity_bits / 64.0);

    effort_plan plan{};
    // A longer code needs more passes, and each takes longer: about the cube of its size.
    plan.work = std::int64_t(chosen.work * std::pow(std::clamp(size, 1.0, 3.0), 3.1));
    // Enough for every pair of flips, and the likeliest triples.
    plan.pass_work = 500 + std::int64_t(0.15 * decoded.k() * decoded.k());
    // The more parity bits, the surer it is that they carry part of the sent word's cost.
    // The constant is fitted to lose almost nothing against ML from 7 to 64 of them.
    plan.reach = std::min(1.0F, chosen.least_reach + 2.3F / std::sqrt(parity_bits));
    // No word can have odds above the number of parity bits.
    plan.sure_odds = chosen.trusted_share * parity_bits;
    plan.trusted_odds = std::min(chosen.trusted_odds, plan.sure_odds);
    plan.unconvincing_odds = chosen.unconvincing_odds;
    plan.checks = chosen.checks;
    plan.exact = effort == limits::effort;
    // Where a code has light words, the sent word's neighbours have high odds too.
    plan.doubted_odds = plan.unconvincing_odds + shortfall / 2;
    plan.doubting_work =
        std::int64_t(double(plan.work) * std::min(levels[2].work / chosen.work, 1.0));
    plan.trusted_odds += shortfall / 2;
    plan.sure_odds += shortfall;
    plan.checks *= 1 + int(std::min(shortfall, 80.0F) / 12);
    // On shorter codes, a random bias finds the word sooner.
    plan.fresh_guides = decoded.h().columns() > lengths::small;
    // The more parity bits, the surer a guide is of those in the partial syndrome.
    plan.guided_strictness = std::clamp(parity_bits / 64, 1.0F, 4.0F);
    return plan;
}

} // namespace gr::wbp::core
