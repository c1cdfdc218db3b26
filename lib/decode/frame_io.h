// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_layout.h"

namespace gr::wbp::core
{

/// Consecutive bits of a user's frame that are consecutive columns.
struct column_run {
    int place, column, length;
};

/// Converts soft values between the user's frames and the decoder's: the model's input
/// map, the send map, the sign and the units.
class frame_io
{
public:
    frame_io(const code& decoded, input_map map, bool positive_is_one);

    /// `available` counts the floats that may be read from `llr` on, at least n.
    void read(const float* llr, std::size_t available, float* soft, std::uint64_t* word);

    void write_llr(const float* soft, float* llr) const;

private:
    void split_off_long_runs();
    void stage(const float* llr);

    const code& d_code;
    input_map d_map;
    float d_sign;
    bool d_in_place = false;       ///< each column is at its own place
    aligned_vector<float> d_scale; ///< from the LLR of each column's first copy
    aligned_vector<float> d_mapped, d_staged;
    std::vector<column_run> d_first_copies; ///< that are staged
    std::vector<column_run> d_long_runs; ///< whole words, which are read where they are
    std::vector<int> d_repeats;          ///< the places of the other copies
};

/// Writes a word's message or its sent bits, one a byte.
class bit_writer
{
public:
    bit_writer(const code& decoded, output_kind kind);

    void write(const std::uint64_t* word, std::uint8_t* bits) const;

private:
    std::size_t d_words;
    std::vector<column_run> d_runs; ///< each within one element of a word
    std::vector<int> d_fill;
    std::vector<std::uint8_t> d_mask;
    /// For each message bit of a code that is not systematic, a word of its columns.
    std::vector<std::uint64_t> d_message_sums;
};

} // namespace gr::wbp::core
