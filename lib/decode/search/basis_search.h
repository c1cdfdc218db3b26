// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/search/found_words.h"

#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>

namespace gr::wbp::core
{

/// How to search one basis. The defaults leave out no word that could win.
struct search_pass {
    /// Sets the basis, the decisions in it and the order of the patterns. Levelled.
    const float* opinion;
    /// Above 0, seeds random factors on the opinion's sizes, which give another basis.
    std::uint64_t shake = 0;
    bool exact_order = false; ///< of the bits; else those of almost equal size may swap

    std::int64_t work = std::numeric_limits<std::int64_t>::max();
    int flips = 64; ///< the most basis bits flipped at once
    /// Patterns that alone cost more than this share of the best word, or of
    /// `wanted_cost`, are left out.
    float reach = 1;
    float wanted_cost = HUGE_VALF;
    /// How far the cost in the most reliable solved bits stands for that in the others.
    float extrapolation = 0;
    float enough_cost = -1;           ///< a word this cheap ends the pass
    float plausible_cost = HUGE_VALF; ///< dearer words do not count as rivals
};

/// Ordered statistics decoding (Fossorier and Lin, 1995), one basis at a time: solves the
/// checks for the least reliable bits, and tries flipping a few of the others.
class basis_search
{
public:
    virtual ~basis_search() = default;

    /// Takes a levelled frame, which alone scores the words.
    virtual void start(const float* soft) = 0;

    /// Returns the cost, by the opinion, below which it tried every pattern: infinite if
    /// that was all within reach.
    virtual float run(const search_pass& pass) = 0;

    /// Since start(), counted in steps of roughly a nanosecond.
    virtual std::int64_t work() const = 0;
};

/// The search offers its words to `found`, which must outlive it.
std::unique_ptr<basis_search> make_basis_search(const code& decoded, found_words& found);

} // namespace gr::wbp::core
