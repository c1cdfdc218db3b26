// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

#include <boost/align/aligned_allocator.hpp>

// Inside the decoder, a frame has a soft value for each column of H, then zeros up to a
// whole word. Soft values are base-2 LLRs with positive = 0, and words pack column v into
// bit v % 64 of element v / 64.
namespace gr::wbp::core
{

template <class T>
using aligned_vector = std::vector<T, boost::alignment::aligned_allocator<T, 64>>;

constexpr float bits_per_nat = 1.44269504F;
constexpr float soft_clip = llr_clip * bits_per_nat;

/// Their product leaves room for any sum over a frame.
constexpr float soft_limit = certain_size;
constexpr float weight_limit = 1e6F;

constexpr int words_for(int bits) { return (bits + 63) / 64; }
constexpr int padded_size(int columns) { return 64 * words_for(columns); }

inline bool bit_of(const std::uint64_t* word, unsigned v)
{
    return ((word[v / 64] >> (v % 64)) & 1) != 0;
}

inline void flip_bit(std::uint64_t* word, unsigned v)
{
    word[v / 64] ^= std::uint64_t{ 1 } << (v % 64);
}

} // namespace gr::wbp::core
