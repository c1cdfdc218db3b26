// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/algebraic/algebraic.h"
#include "decode/frame_math.h"
#include "decode/search/basis_search.h"
#include "decode/search/fresh_guides.h"
#include "decode/search/search_plan.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::wbp::core
{

struct search_job {
    const float* soft; ///< levelled
    frame_level level;
    frame_evidence evidence;
    const float* bp_mean;  ///< BP's accumulated LLRs, or null
    operating_point point; ///< whose guide is their share in the reliabilities
    float min_confidence;  ///< words that cannot reach it are not worth looking for
};

/// OSD after BP (Fossorier, IEEE J. Sel. Areas Commun. 19(5), 2001), whose first basis
/// comes from BP's accumulated LLRs (as in Li and Feng, arXiv 0710.5230). It makes three
/// kinds of pass:
/// - It diversifies, over several bases near that one (Wu and Hadjicostis, IEEE
///   Trans. Inf. Theory 53(1), 2007), which come from a random bias or from fresh_guides.
///   That meets the sent word far sooner than a high order on one.
/// - It searches around a candidate that looks right, where a likelier one would be.
/// - It reprocesses fully, where the patterns that could still win are few enough.
class guided_search
{
public:
    /// All three must outlive this. `bp` may give fresh guides, or be null.
    guided_search(const search_plan& plan, candidate_list& candidates, learned_bp* bp);

    /// `candidates` may hold BP's codeword already.
    void run(const search_job& job);

    /// The sum over all frames, in basis_search's steps.
    std::int64_t work() const { return d_work; }

private:
    struct progress;

    bool settle_by_algebra(const search_job& job);
    std::int64_t work_done() const { return d_bases->work() + d_guide_work; }
    void search(const search_job& job);
    bool diversify(progress& now);
    bool search_around(progress& now);
    bool reprocess_fully(progress& now, const float* reliabilities, std::int64_t work);
    std::int64_t work_to_complete(const progress& now) const;
    search_pass
    pass_for(const progress& now, const float* reliabilities, std::int64_t work) const;

    const search_plan& d_shared;
    const effort_plan* d_plan = nullptr; ///< for the frame in hand
    int d_columns, d_k, d_distance;
    float d_level;
    candidate_list& d_candidates;
    std::unique_ptr<basis_search>
        d_bases; ///< null if the code is too long: algebra alone
    std::unique_ptr<algebraic_decoder> d_algebra;
    std::optional<fresh_guides> d_fresh;
    std::int64_t d_guide_work = 0; ///< for the frame in hand
    aligned_vector<float> d_guide, d_around;
    std::vector<std::uint64_t> d_word;
    std::int64_t d_work = 0;
};

} // namespace gr::wbp::core
