// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/confidence.h"

#include <cmath>

namespace gr::wbp::core
{

int errors_within(int columns, int checks)
{
    float patterns = 0, all_patterns = 0; // base-2 logarithms
    for (int errors = 1; errors <= columns; ++errors) {
        patterns += std::log2(float(columns + 1 - errors) / float(errors));
        all_patterns = log2_sum(all_patterns, patterns);
        if (all_patterns > float(checks) + 1e-3F)
            return errors - 1;
    }
    return columns;
}

float frame_evidence::odds_against_all(const float* costs,
                                       int count,
                                       stranger other) const
{
    // Relative to the largest term, so that long codes do not overflow.
    const float reference = log_odds(costs[0]);
    const auto odds = [&](float cost) {
        const float negligible = log_odds(cost) - 8;
        float sum = 0;
        for (int i = 0; i < scale_count; ++i)
            if (const float share = perfect_fit[i] - scale(i) * cost; share >= negligible)
                sum += std::exp2(share - reference);
        return sum;
    };
    float others = std::exp2(std::clamp(-reference, -100.0F, 100.0F));
    if (std::isfinite(other.log_prior))
        others += std::exp2(
            std::min(log_odds(other.cost) + other.log_prior - reference, 100.0F));
    for (int i = 1; i < count; ++i)
        others += odds(costs[i]);
    return odds(costs[0]) / others;
}

} // namespace gr::wbp::core
