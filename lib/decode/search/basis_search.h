// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/search/candidate_list.h"
#include "decode/search/systematic_form.h"

#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>

namespace gr::wbp::core
{

/// How to search one basis. The defaults leave out no word that could win.
struct search_pass {
    /// Sets the basis, the decisions in it and the order of the patterns. Levelled.
    const float* reliabilities;
    /// Above 0, seeds a random bias of the reliabilities, which gives another basis.
    std::uint64_t bias_seed = 0;
    bool exact_order = false; ///< of the bits; else those of almost equal size may swap

    std::int64_t work = std::numeric_limits<std::int64_t>::max();
    int order = 64; ///< the largest weight of a test error pattern
    /// Patterns that alone cost more than this share of the best word, or of
    /// `wanted_cost`, are left out.
    float reach = 1;
    float wanted_cost = HUGE_VALF;
    /// How far the cost in the partial syndrome's parity bits stands for that in the
    /// others.
    float extrapolation = 0;
    float stopping_cost = -1;         ///< a word this cheap ends the pass
    float plausible_cost = HUGE_VALF; ///< dearer words do not count as rivals
};

/// Ordered statistics decoding (OSD; Fossorier and Lin, IEEE Trans. Inf. Theory 41(5),
/// 1995). It takes the k most reliable independent bits as the basis, and then
/// reprocesses: each test error pattern flips a few of them, and encodes them to a
/// candidate codeword. A candidate's cost is its correlation discrepancy: the sum of the
/// reliabilities of the bits in which it differs from the hard decisions. The least cost
/// is the greatest likelihood.
class basis_search
{
public:
    virtual ~basis_search() = default;

    /// Takes a levelled frame, which alone scores the words.
    virtual void start(const float* soft) = 0;

    /// Returns the cost, by the reliabilities, below which it tried every pattern:
    /// infinite if that was all within reach.
    virtual float run(const search_pass& pass) = 0;

    /// Since start(), counted in steps of roughly a nanosecond.
    virtual std::int64_t work() const = 0;
};

/// The search offers its words to `candidates`, which must outlive it, as must `first`.
std::unique_ptr<basis_search> make_basis_search(const code& decoded,
                                                const systematic_form& first,
                                                candidate_list& candidates);

} // namespace gr::wbp::core
