// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp/learned_bp.h"

/// The steps to an output whose difference from the input is what the code adds to each
/// bit, as an iterative receiver needs it.
namespace gr::wbp::core
{

/// Whether so many checks fail that BP was not merely trapped.
bool is_far_from_codewords(const sparse_matrix& h, const std::uint64_t* word);

/// The frame PAN scales a frame as if it could be decoded, which makes BP far too sure of
/// one that cannot. Where the input's own scale is smaller, this decodes again at that.
/// `level_gain` is what levelled the input. The job's word stays.
void run_at_true_scale(learned_bp& bp,
                       const model& used,
                       float level_gain,
                       bp_job& job,
                       std::uint64_t* spare_word);

/// Undoes the scaling of the job's soft output, and gives back what was clipped off the
/// input.
void to_input_scale(const float* received,
                    float level_gain,
                    const model& used,
                    const bp_job& job);

/// Either the search's word is right, with these odds, or it tells nothing and `soft`
/// stands. With `keeps_signs`, the result has the word's signs in any case.
void add_search(
    const std::uint64_t* word, float odds, bool keeps_signs, int columns, float* soft);

} // namespace gr::wbp::core
