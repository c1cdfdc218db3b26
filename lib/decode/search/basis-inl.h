// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_BASIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_BASIS_INL_H
#undef WBP_BASIS_INL_H
#else
#define WBP_BASIS_INL_H
#endif

#include "decode/search/ranking-inl.h"
#include "decode/search/systematic_form.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

using byte_tag = capped_tag<std::uint8_t, column_block>;
using bytes = hn::Vec<byte_tag>;
constexpr int byte_lanes = std::min<int>(HWY_LANES(std::uint8_t), column_block);

HWY_INLINE bytes splat_byte(unsigned x) { return hn::Set(byte_tag(), std::uint8_t(x)); }
HWY_INLINE bytes load_bytes(const std::uint8_t* from)
{
    return hn::LoadU(byte_tag(), from);
}
HWY_INLINE void store_bytes(bytes x, std::uint8_t* to) { hn::StoreU(x, byte_tag(), to); }

/// The checks, solved for n - k of a frame's bits: any choice of the other k, the basis,
/// then gives a codeword. Moving to another basis costs one exchange for each bit that
/// differs, which is far less than a Gaussian elimination.
class solved_checks
{
public:
    explicit solved_checks(const systematic_form& first)
        : d_first(first),
          d_form(d_first),
          d_syndrome(words_for(d_form.rank())),
          d_scratch(3 * d_syndrome.size()),
          d_one_lane(2 * std::size_t(d_form.stride), 0)
    {
        d_one_lane[d_form.stride] = 0xFF;
    }

    /// Every frame starts from the same basis, so none depends on the one before.
    void start(const std::uint64_t* received)
    {
        d_form = d_first;
        d_first.syndrome_of(received, d_syndrome.data());
    }

    /// Solves for the least reliable independent bits. Returns the number of exchanges.
    int solve_for_weakest(const ranking& bits)
    {
        if (d_syndrome.size() > 1)
            return solve(
                bits, int(d_syndrome.size()), d_scratch.data(), d_syndrome.data());
        // A copy of the loop for short codes, whose sets of rows stay in registers.
        std::uint64_t scratch[3], syndrome = d_syndrome[0];
        const int exchanges = solve(bits, 1, scratch, &syndrome);
        d_syndrome[0] = syndrome;
        return exchanges;
    }

    const reduced_checks& form() const { return d_form; }

    /// The rows whose bits must flip if the basis stays as received.
    const std::uint64_t* syndrome() const { return d_syndrome.data(); }

private:
    /// Goes up from the least reliable bit, and gives each a row if one is to be had.
    HWY_INLINE int
    solve(const ranking& bits, int words, std::uint64_t* scratch, std::uint64_t* syndrome)
    {
        std::uint64_t* const open = scratch; // rows that may still change their bit
        std::uint64_t* const unwanted = open + words; // those that probably must
        std::uint64_t* const touched = unwanted + words;
        const auto word_of = [words](int row) { return words == 1 ? 0 : row / 64; };
        const int rank = d_form.rank();
        const int *const places = bits.places.data(), *const solved =
                                                          d_form.solved.data();
        for (int w = 0; w < words; ++w) {
            const int count = std::min(64, rank - 64 * w);
            std::uint64_t rows = 0;
#pragma GCC unroll 4
            for (int i = count - 1; i >= 0; --i)
                rows = 2 * rows + (places[solved[64 * w + i]] >= rank ? 1 : 0);
            unwanted[w] = rows;
            open[w] = ~std::uint64_t() >> (64 - count);
        }

        const int* const pivots = d_form.pivots.data();
        int exchanges = 0, left = rank;
        for (const int* bit = bits.order.data(); left > 0; ++bit) {
            int row = pivots[*bit];
            if (row < 0) {
                const int column = ~row;
                int preferred = -1;
                row = -1;
                for (int w = 0; w < words; ++w) {
                    touched[w] = d_form.column_word(column, w);
                    if (const std::uint64_t rows = touched[w] & open[w]; rows != 0)
                        row = 64 * w + __builtin_ctzll(rows);
                    if (const std::uint64_t rows = touched[w] & open[w] & unwanted[w];
                        rows != 0)
                        preferred = 64 * w + __builtin_ctzll(rows);
                }
                if (row < 0)
                    continue;
                row = preferred >= 0 ? preferred : row;
                const std::uint64_t fails = -(syndrome[word_of(row)] >> row % 64 & 1);
                touched[word_of(row)] ^= std::uint64_t{ 1 } << row % 64;
                for (int w = 0; w < words; ++w)
                    syndrome[w] ^= touched[w] & fails;
                exchange(row, column, touched, words);
                d_form.exchange(row, column);
                ++exchanges;
            }
            open[word_of(row)] ^= std::uint64_t{ 1 } << row % 64;
            --left;
        }
        return exchanges;
    }

    /// Adds the row to the `others` that the column touches. The column itself stays as
    /// it is, and then stands for the bit that the row gave up.
    HWY_INLINE void
    exchange(unsigned row, int column, const std::uint64_t* others, int words)
    {
        const std::size_t stride = d_form.stride;
        const int planes = d_form.planes();
        const std::uint8_t* const own_lane = &d_one_lane[stride - column];
        std::uint8_t* const entries = d_form.entries.data();
        const bytes row_bit = splat_byte(1U << row % 8);
        // Two vectors at a time share each broadcast.
        for (std::size_t j = 0; j < stride; j += std::size_t{ 2 } * byte_lanes) {
            const auto in_row = [&](std::size_t at) HWY_ATTR {
                const auto ones =
                    hn::TestBit(load_bytes(entries + row / 8 * stride + at), row_bit);
                return hn::AndNot(load_bytes(own_lane + at),
                                  hn::VecFromMask(byte_tag(), ones));
            };
            const bytes low = in_row(j), high = in_row(j + byte_lanes);
            std::uint8_t* entry = entries + j;
            for (int w = 0; w < words; ++w) {
                const std::uint64_t rows = others[w];
#pragma GCC unroll 8
                for (int plane = 0; plane < 8; ++plane, entry += stride) {
                    if (plane % 2 == 0 && 8 * w + plane >= planes)
                        break;
                    const bytes update = splat_byte(unsigned(rows >> 8 * plane));
                    store_bytes(hn::Xor(load_bytes(entry), hn::And(low, update)), entry);
                    store_bytes(
                        hn::Xor(load_bytes(entry + byte_lanes), hn::And(high, update)),
                        entry + byte_lanes);
                }
            }
        }
    }

    const systematic_form& d_first;
    reduced_checks d_form;
    std::vector<std::uint64_t> d_syndrome, d_scratch;
    std::vector<std::uint8_t> d_one_lane;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
