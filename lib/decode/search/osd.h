// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_layout.h"

namespace gr::wbp::core
{

/// Where the search of ordered statistics decoding ends.
struct osd_limits {
    int order;             ///< the most bits of the reliable basis flipped at once
    std::int64_t patterns; ///< the most sets of flips tried
    /// Skip flips that alone cost this share of the best word so far. At 1, no pattern
    /// that could win is skipped.
    float reach;
};

/// Ordered statistics decoding (Fossorier and Lin, 1995) on the parity-check matrix.
class osd_kernel
{
public:
    virtual ~osd_kernel() = default;

    /// Writes the likeliest codeword that it finds to `word`, and returns true. If `word`
    /// already is a codeword (`has_rival`), leaves it and returns false unless beaten.
    virtual bool decode(const float* soft, std::uint64_t* word, bool has_rival) = 0;
};

std::unique_ptr<osd_kernel> make_osd_kernel(const code& decoded,
                                            const osd_limits& limits);

} // namespace gr::wbp::core
