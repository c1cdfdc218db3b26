// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_layout.h"
#include "decode/search/confidence.h"
#include "decode/syndrome.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace gr::wbp::core
{

/// Makes a frame of `size` soft values from any floats: NaN is 0, and the rest are
/// limited and multiplied by `scale`. Gives its hard decisions too.
void read_frame(
    const float* input, const float* scale, int size, float* soft, std::uint64_t* word);

bool is_codeword(const syndrome_test& checks, const std::uint64_t* word);

float sum_of_squares(const float* soft, int size);

/// The mean size of true soft values at an SNR where a short code of this rate starts to
/// work well: 3.7 nats at rate 1/2, as at an Eb/N0 of 2.5 dB. Models with gain control
/// are trained at this level, so it cannot change.
inline float nominal_level(const code& decoded)
{
    return bits_per_nat *
           float(1.5 - 3.2 * std::log(std::max(
                                 1 - double(decoded.k()) / decoded.carried(), 0.01)));
}

struct frame_level {
    float gain;     ///< that levelled the frame
    int known;      ///< soft values that are not erasures
    float flatness; ///< their squared mean size over their mean square: 1 for hard bits

    /// LLRs from white noise are this flat only above an Es/N0 of 10 dB.
    bool is_hard() const { return flatness > 0.95F; }
};

/// Scales a frame to a mean size of `level`, so that the gain before it makes no
/// difference. Fewer than k values that dwarf the rest, such as infinite ones, stay out
/// of that mean, and are limited to more than all the others together. `levelled` may be
/// `soft`.
frame_level level_frame(const float* soft, int size, int k, float level, float* levelled);

/// How the sizes of a frame's values lie around one size.
struct size_sums {
    float sure, certain;      ///< how many reach it, and how many reach four times it
    float weak, weak_squares; ///< the sums of the others
};
/// From one word of values in every `stride`.
size_sums sums_around(const float* soft, int size, float sure_size, int stride);

/// A frame's erased bits, by whether they are in one check or in more.
struct erasure_sums {
    float singles, others, edges_of_others;
};
erasure_sums sums_at_erasures(const float* soft, const float* degrees, int size);

/// For a levelled frame, and a code with `rank` independent checks.
frame_evidence evidence_of(const float* soft, int columns, int rank);

/// How a word fits a frame.
struct word_fit {
    float cost;       ///< the sum of the sizes of the soft values of the other sign
    int contradicted; ///< their number
};

word_fit fit_of(const std::uint64_t* word, const float* soft, int columns);

/// `frame`, with a share of `other` in its place. Zeros follow the columns.
void mix_frames(
    const float* frame, const float* other, float share, int columns, float* mixed);

/// The frame, with the values that a word contradicts all but erased, and of its sign.
void erase_contradicted(const std::uint64_t* word,
                        const float* soft,
                        int size,
                        float* agreeing);

} // namespace gr::wbp::core
