// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/decoder.h"
#include "decode/frame_layout.h"

namespace gr::wbp::core
{

/// Converts between the user's frames and the decoder's: the model's input map, sign,
/// mask, puncturing and units.
class frame_io
{
public:
    frame_io(const code& decoded, input_map map, const decoder_options& options);

    /// `available` counts the floats that may be read from `llr` on, at least n.
    void read(const float* llr, std::size_t available, float* soft, std::uint64_t* word);

    /// The message or the sent word, one bit a byte.
    void write_bits(const std::uint64_t* word, std::uint8_t* bits) const;

    void write_llr(const float* soft, float* llr) const;

private:
    /// Output bits that come from consecutive columns in one element of a word.
    struct column_run {
        int first, length;
    };

    const code& d_code;
    input_map d_map;
    aligned_vector<float> d_scale; ///< from the user's LLR, for each column
    aligned_vector<float> d_mapped, d_staged;
    std::vector<column_run> d_runs;
    std::vector<std::uint64_t> d_output_mask;
    /// For each message bit of a code that is not systematic, a word of its columns.
    std::vector<std::uint64_t> d_message_sums;
};

} // namespace gr::wbp::core
