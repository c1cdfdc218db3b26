// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_math.h"
#include "decode/search/algebraic.h"
#include "decode/search/basis_search.h"
#include "decode/search/effort.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace gr::wbp::core
{

struct search_job {
    const float* soft; ///< levelled
    frame_level level;
    frame_evidence evidence;
    const float* bp_mean; ///< BP's opinion of each bit, or null
    float guide;          ///< the share of that opinion in the guide
};

/// The stage after BP, which makes three kinds of pass:
/// - It explores the guide's basis, and then random ones near it. That meets the sent
///   word far sooner than a deep search of one basis.
/// - It checks around a word that looks right, which is where a likelier one would be.
/// - It concludes, where the patterns that could still win are few enough to try all.
class guided_search
{
public:
    /// `found` must outlive this. Words below `min_confidence` are not worth looking for.
    guided_search(const code& decoded,
                  int effort,
                  float min_confidence,
                  found_words& found);

    /// `found` may hold BP's codeword already.
    void run(const search_job& job);

    /// The sum over all frames, in basis_search's steps.
    std::int64_t work() const { return d_work; }

private:
    struct progress;

    bool settle_by_algebra(const search_job& job);
    void search(const search_job& job);
    bool explore(progress& now);
    bool check(progress& now);
    bool conclude(progress& now, const float* opinion, std::int64_t work);
    std::int64_t work_to_conclude(const progress& now) const;
    search_pass
    pass_for(const progress& now, const float* opinion, std::int64_t work) const;

    effort_plan d_soft_plan, d_hard_plan;
    const effort_plan* d_plan = nullptr; ///< for the frame in hand
    int d_columns, d_k;
    float d_level, d_wanted_odds;
    found_words& d_found;
    std::unique_ptr<basis_search> d_bases;
    std::unique_ptr<algebraic_decoder> d_algebra;
    aligned_vector<float> d_guide, d_around;
    std::vector<std::uint64_t> d_word;
    std::int64_t d_work = 0;
};

} // namespace gr::wbp::core
