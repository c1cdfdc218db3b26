// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/confidence.h"

#include <cmath>

namespace gr::wbp::core
{

float frame_evidence::odds_against_all(const float* costs, int count) const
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
    for (int i = 1; i < count; ++i)
        others += odds(costs[i]);
    return odds(costs[0]) / others;
}

} // namespace gr::wbp::core
