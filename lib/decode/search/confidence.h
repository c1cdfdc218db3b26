// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::wbp::core
{

/// log2(2^a + 2^b)
inline float log2_sum(float a, float b)
{
    return std::max(a, b) + std::log2(1 + std::exp2(-std::abs(a - b)));
}

/// Hamming's bound: the most errors whose patterns so many checks can tell apart.
int errors_within(int columns, int checks);

/// What a levelled frame says for any codeword, given the word's cost: the sum of the
/// sizes of the soft values that it contradicts.
///
/// A word's odds are how much better it explains the frame than random bits do. The true
/// scale of the soft values is unknown, so they are a mean over several. On noise the
/// odds of all words sum to 1 on average, at each scale, and so in the mean.
struct frame_evidence {
    /// Each scale is twice the last, so that together they span 9 dB. Their priors are
    /// binomial: 1, 3, 3 and 1 eighths.
    static constexpr int scale_count = 4;
    static constexpr float first_scale = 0.5F;
    static constexpr std::array<float, scale_count> log_priors = {
        -3, -1.41504F, -1.41504F, -3
    };

    /// log2 of each scale's share of the odds, for a word that costs nothing.
    std::array<float, scale_count> perfect_fit;

    /// log2 of the largest share: from 0 to 2 below that of the whole odds.
    float log_odds(float cost) const
    {
        float largest = perfect_fit[0] - first_scale * cost;
        for (int i = 1; i < scale_count; ++i)
            largest = std::max(largest, perfect_fit[i] - scale(i) * cost);
        return largest;
    }

    /// The inverse of log_odds(). Negative if no word can have such odds.
    float cost_at(float log_odds) const
    {
        float largest = (perfect_fit[0] - log_odds) / first_scale;
        for (int i = 1; i < scale_count; ++i)
            largest = std::max(largest, (perfect_fit[i] - log_odds) / scale(i));
        return largest;
    }

    /// A word of another code that may be on the air, with the log odds of such words.
    struct stranger {
        float cost = 0, log_prior = -HUGE_VALF;
    };

    /// The odds that the first of these words was sent, and neither another of them nor
    /// random bits, nor a `stranger`. The first must cost least.
    float odds_against_all(const float* costs, int count, stranger other) const;

private:
    static constexpr float scale(int i) { return first_scale * float(1 << i); }
};

} // namespace gr::wbp::core
