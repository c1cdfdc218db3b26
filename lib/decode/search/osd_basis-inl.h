// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_OSD_BASIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_OSD_BASIS_INL_H
#undef WBP_OSD_BASIS_INL_H
#else
#define WBP_OSD_BASIS_INL_H
#endif

#include "decode/frame_layout.h"
#include "decode/simd_math-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Solves H for a frame's least reliable independent bits, so that any choice of the
/// other k bits, the basis, gives a codeword. `Words` is the length of a column, or 0 for
/// any.
template <int Words>
class osd_basis
{
public:
    explicit osd_basis(const code& decoded)
        : basis_bits(decoded.k()),
          solved_bits(decoded.independent_rows().size()),
          solved_order(solved_bits.size()),
          d_columns(decoded.h().columns()),
          d_words(std::max(1, words_for(int(solved_bits.size())))),
          d_stride(padded_size(d_columns + 1)),
          d_h(std::size_t(d_words) * d_columns),
          d_keys(padded_size(d_columns), INT32_MAX),
          d_order(d_columns),
          d_matrix(std::size_t(d_words) * d_stride),
          d_used(d_words)
    {
        while ((d_index_mask & (d_columns - 1)) != d_columns - 1)
            d_index_mask = 2 * d_index_mask + 1;
        for (std::size_t row = 0; row < solved_bits.size(); ++row)
            for (const int v : decoded.h().row(decoded.independent_rows()[row]))
                flip_bit(&d_h[std::size_t(v) * d_words], row);
        effects.resize(basis_bits.size() * d_words);
        syndrome.resize(d_words);
    }

    int words() const { return Words != 0 ? Words : d_words; }

    void solve(const float* soft)
    {
        sort_by_reliability(soft);
        for (int w = 0; w < words(); ++w) {
            std::uint64_t* row = &d_matrix[std::size_t(w) * d_stride];
            std::uint64_t sum = 0;
            for (int j = 0; j < d_columns; ++j) {
                row[j] = d_h[d_order[j] * words() + w];
                sum ^= row[j] & -std::uint64_t(soft[d_order[j]] < 0);
            }
            row[d_columns] = sum;
        }
        eliminate();
    }

    std::vector<int> basis_bits;        ///< columns of H, least reliable first
    std::vector<int> solved_bits;       ///< the column that each row solves
    std::vector<int> solved_order;      ///< rows, least reliable first
    std::vector<std::uint64_t> effects; ///< the rows that each basis bit flips
    std::vector<std::uint64_t>
        syndrome; ///< the rows to flip when the basis is as received

private:
    /// Counting smaller keys has no branches, and beats std::sort up to about this
    /// length.
    static constexpr int counted_columns = 32 * float_lanes;

    void sort_by_reliability(const float* soft)
    {
        // Positive floats sort as integers. The index in the low bits breaks ties.
        const int_tag tag;
        const int columns = d_columns;
        std::int32_t* keys = d_keys.data();
        for (int v = 0; v < columns; v += float_lanes) {
            const auto size = hn::BitCast(tag, hn::Abs(load(soft + v)));
            const auto key =
                hn::Or(hn::AndNot(hn::Set(tag, d_index_mask), size), hn::Iota(tag, v));
            hn::Store(hn::IfThenElse(
                          hn::FirstN(tag, columns - v), key, hn::Set(tag, INT32_MAX)),
                      tag,
                      keys + v);
        }
        if (columns > counted_columns) {
            std::sort(keys, keys + columns);
            for (int j = 0; j < columns; ++j)
                d_order[j] = keys[j] & d_index_mask;
            return;
        }
        for (int v = 0; v < columns; ++v) {
            const auto key = hn::Set(tag, keys[v]);
            std::size_t rank = 0;
            for (int first = 0; first < columns; first += 64) {
#pragma GCC unroll 8
                for (int i = 0; i < 64; i += float_lanes)
                    rank +=
                        hn::CountTrue(tag, hn::Lt(hn::Load(tag, keys + first + i), key));
            }
            d_order[rank] = v;
        }
    }

    std::uint64_t& at(int w, int j) { return d_matrix[std::size_t(w) * d_stride + j]; }

    void eliminate()
    {
        std::fill(d_used.begin(), d_used.end(), 0);
        int solved = 0;
        for (int j = 0; j < d_columns; ++j) {
            int w = 0;
            while (w < words() && (at(w, j) & ~d_used[w]) == 0)
                ++w;
            if (w == words()) {
                // Later pivots are in rows where this column is 0, so it is final.
                basis_bits[j - solved] = d_order[j];
                for (int i = 0; i < words(); ++i)
                    effects[(j - solved) * words() + i] = at(i, j);
                continue;
            }
            const int bit = __builtin_ctzll(at(w, j) & ~d_used[w]);
            solved_bits[64 * w + bit] = d_order[j];
            solved_order[solved++] = 64 * w + bit;
            d_used[w] |= 1ULL << bit;
            pivot(j, w, 1ULL << bit);
        }
        for (int w = 0; w < words(); ++w)
            syndrome[w] = at(w, d_columns);
    }

    /// Adds the pivot's row to the other rows of column j, in the columns from j on.
    HWY_INLINE void pivot(int j, int pivot_word, std::uint64_t pivot_bit)
    {
        const hn::ScalableTag<std::uint64_t> tag;
        constexpr int lanes = HWY_LANES(std::uint64_t);
        const auto bit = hn::Set(tag, pivot_bit);
        const std::uint64_t* pivots = &at(pivot_word, 0);
        const int last = d_columns;
        for (int w = 0; w < words(); ++w) {
            const std::uint64_t rows = at(w, j) & ~(w == pivot_word ? pivot_bit : 0);
            if (Words != 1 && rows == 0)
                continue;
            const auto update = hn::Set(tag, rows);
            std::uint64_t* row = &at(w, 0);
            for (int i = (j + 1) / lanes * lanes; i <= last; i += lanes) {
                const auto old = hn::Load(tag, row + i);
                const auto touched = hn::TestBit(hn::Load(tag, pivots + i), bit);
                hn::Store(
                    hn::IfThenElse(touched, hn::Xor(old, update), old), tag, row + i);
            }
        }
    }

    int d_columns, d_words, d_stride;
    int d_index_mask = 1;
    std::vector<std::uint64_t> d_h; ///< column by column
    aligned_vector<std::int32_t> d_keys;
    std::vector<int> d_order;
    aligned_vector<std::uint64_t>
        d_matrix; ///< word by word: sorted columns, then syndrome
    std::vector<std::uint64_t> d_used;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
