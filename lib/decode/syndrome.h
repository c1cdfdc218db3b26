// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"

namespace gr::wbp::core
{

/// Tests words against a basis of the parity checks.
class syndrome_test
{
public:
    explicit syndrome_test(const code& tested);

    /// Inline, so that SIMD callers compile it with their CPU's population count.
    bool is_codeword(const std::uint64_t* word) const
    {
        // Most words fail at once, and a branch on each row would be unpredictable.
        constexpr int rows_per_branch = 8;
        const piece* next = d_pieces.data();
        int failed = 0;
        for (int row = 1; row <= d_rows; ++row) {
            std::uint64_t sum = 0;
            for (const piece* end = d_pieces.data() + d_row_end[row - 1]; next != end;
                 ++next)
                sum ^= word[next->index] & next->mask;
            failed |= __builtin_parityll(sum);
            if (row % rows_per_branch == 0 && failed != 0)
                break;
        }
        return failed == 0;
    }

    /// For frames side by side: `bits[v]` has column v of each. Returns the `candidates`
    /// that are codewords.
    template <class Lanes>
    Lanes codeword_lanes(const Lanes* bits, Lanes candidates) const
    {
        for (const int row : d_code.independent_rows()) {
            Lanes odd = 0;
#pragma GCC unroll 4
            for (const int v : d_code.h().row(row))
                odd ^= bits[v];
            candidates &= ~odd;
            if (candidates == 0)
                break;
        }
        return candidates;
    }

private:
    struct piece {
        std::uint64_t mask;
        int index;
    };

    const code& d_code;
    int d_rows;
    std::vector<piece> d_pieces;
    std::vector<int> d_row_end;
};

} // namespace gr::wbp::core
