// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_layout.h"
#include "decode/syndrome.h"

namespace gr::wbp::core
{

/// Makes a frame of `size` soft values from any floats: NaN is 0, and the rest are
/// limited and multiplied by `scale`. Gives its hard decisions too.
void read_frame(
    const float* input, const float* scale, int size, float* soft, std::uint64_t* word);

bool is_codeword(const syndrome_test& checks, const std::uint64_t* word);

float sum_of_squares(const float* soft, int size);

/// How a word fits a frame.
struct word_fit {
    float surprise;   ///< -log2 of the word's probability, were the bits independent
    int contradicted; ///< soft values of the other sign
    int known;        ///< soft values that are not erasures
};

word_fit fit_of(const std::uint64_t* word, const float* soft, int columns);

} // namespace gr::wbp::core
