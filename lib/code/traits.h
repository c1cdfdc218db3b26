// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/families/recognition.h"

#include <optional>

namespace gr::wbp::core
{

/// The lengths at which another way to decode starts to pay.
namespace lengths
{
/// Up to here, a dense matrix is worth reducing, and the search needs no algebra.
constexpr int tiny = 128;
/// Up to here, BP helps even on dense or tangled checks, and the search does the work.
constexpr int small = 256;
/// From here on, BP decides nearly all frames of an LDPC code, and is tuned alone.
constexpr int steep = 512;
/// Past so many sent columns, the search costs much and gains little.
constexpr int longest_short = 1024;
} // namespace lengths

enum class code_family { ldpc, bch, reed_muller, other };

/// What kind of code this is. It follows from the matrix and the send map, so a code has
/// the same traits under any name. A CRC is no part of them.
struct code_traits {
    explicit code_traits(const code& of);

    code_family family = code_family::other;
    bool is_long; ///< it sends more than lengths::longest_short columns

    /// Where an algebraic decoder can start from. A code of the family `other` may lie
    /// within a BCH code that has fewer checks.
    std::optional<bch_layout> bch;
    std::optional<reed_muller_layout> reed_muller;

    bool has_short_cycles = false; ///< it is a short LDPC code, and has many
    bool is_tangled = false;       ///< it is small as well, so that BP is only a guide

    bool is_ldpc() const { return family == code_family::ldpc; }

    /// Codewords differ in at least this many bits; 0 where there is no algebra.
    int designed_distance() const
    {
        return reed_muller ? int(reed_muller->points.size()) >> reed_muller->order
               : bch       ? 2 * bch->t + 1
                           : 0;
    }
};

/// Whether BP suits h. A convolutional code's is sparse too, but full of short cycles.
bool is_ldpc(const sparse_matrix& h);

/// About how many successive rows are shifts of one another: Z, for a quasi-cyclic matrix
/// in the order of its blocks, and below 3 for one with no such order.
double circulant_size(const sparse_matrix& h);

} // namespace gr::wbp::core
