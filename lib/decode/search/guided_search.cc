// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/guided_search.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

/// Base-2 log odds: of a rival that moves the confidence by an eighth, of a candidate
/// that beats noise and so is worth a search around it, and of one so likely that this is
/// the better use of a guided pass's work.
constexpr float doubtful_odds = -3, plausible_odds = 0, promising_odds = 4;

/// Extra work for a pass that may be the full one, with which short codes seldom need
/// another: it covers every pair of flips in a basis of 64 bits.
constexpr std::int64_t completing_work = 2500;

/// BP's share in a fresh guide.
constexpr float fresh_share = 0.85F;

} // namespace

struct guided_search::progress {
    const search_job& job;
    float wanted_cost, doubtful_cost, sure_cost;
    int passes = 0, diversified = 0, checks = 0;
    std::uint64_t checked_word = 0;
    /// How far the last full reprocessing came, and what that took.
    float covered_cost = 0;
    std::int64_t covering_work = 0;
};

guided_search::guided_search(const search_plan& plan,
                             candidate_list& candidates,
                             learned_bp* bp)
    : d_shared(plan),
      d_columns(plan.code->h().columns()),
      d_k(plan.code->k()),
      d_distance(plan.code->traits().designed_distance()),
      d_level(nominal_level(*plan.code)),
      d_candidates(candidates),
      d_guide(padded_size(d_columns)),
      d_around(d_guide.size()),
      d_word(words_for(d_columns))
{
    const code_traits& traits = plan.code->traits();
    if (plan.first_basis)
        d_bases = make_basis_search(*plan.code, *plan.first_basis, candidates);
    if (plan.checks && traits.reed_muller)
        d_algebra = make_reed_muller_decoder(*traits.reed_muller, *plan.checks);
    else if (plan.checks && traits.bch)
        d_algebra = make_bch_decoder(d_columns, *traits.bch, *plan.checks);
    if (bp != nullptr && plan.soft.fresh_guides)
        d_fresh.emplace(*bp, *plan.code);
}

void guided_search::run(const search_job& job)
{
    const bool hard_bits = job.level.is_hard();
    d_plan = hard_bits ? &d_shared.hard : &d_shared.soft;
    // On long codes, the algebra also finds some soft words that a short search misses.
    const auto is_trusted = [&] {
        return job.evidence.log_odds(d_candidates.best_cost()) >= d_plan->trusted_odds;
    };
    if (hard_bits && d_algebra
            ? settle_by_algebra(job)
            : is_trusted() || (d_algebra && d_columns > lengths::tiny &&
                               (settle_by_algebra(job) || is_trusted())))
        return;
    if (!d_bases)
        return;
    d_bases->start(job.soft);
    d_guide_work = 0;
    search(job);
    d_work += work_done();
}

/// Returns whether the algebra is trusted, or the distance proves no word to be likelier.
bool guided_search::settle_by_algebra(const search_job& job)
{
    d_work += std::int64_t{ d_columns } * d_distance;
    if (!d_algebra->decode(job.soft, d_word.data()))
        return false;
    const word_fit fit = fit_of(d_word.data(), job.soft, d_columns);
    d_candidates.offer(d_word.data(), fit.cost);
    if (d_shared.trusts_algebra)
        return true;
    float weakest = HUGE_VALF;
    for (int v = 0; v < d_columns; ++v)
        weakest = std::min(weakest, std::abs(job.soft[v]));
    return fit.cost * 1.001F < weakest * float(d_distance - fit.contradicted);
}

void guided_search::search(const search_job& job)
{
    const frame_evidence& evidence = job.evidence;
    // Hard bits are corrected in full at any threshold, as a hard decoder's are.
    const float least = job.level.is_hard() ? 0 : job.min_confidence;
    const float wanted_odds =
        std::log2((least + 1e-30F) / (1 - least + 1e-7F) / frame_evidence::scale_count);
    progress now{ job,
                  evidence.cost_at(wanted_odds),
                  evidence.cost_at(doubtful_odds),
                  evidence.cost_at(d_plan->sure_odds) };
    for (bool complete = false; !complete; ++now.passes) {
        const float odds = evidence.log_odds(d_candidates.best_cost());
        if (d_candidates.best_fingerprint() != now.checked_word)
            now.checks = 0;
        const bool check_due = odds > plausible_odds && now.checks < d_plan->checks;
        const std::int64_t done = work_done();
        const std::int64_t allowed = check_due ? d_plan->work : d_plan->work_at(odds);
        if (now.passes > 0 && (done >= allowed || odds >= d_plan->sure_odds))
            return;

        // It pays to reprocess fully once that takes at most twice the work so far.
        const std::int64_t needed = work_to_complete(now);
        if (check_due)
            complete = search_around(now);
        else if (now.passes > 0 &&
                 needed <= std::min(2 * done + completing_work, allowed - done))
            complete = reprocess_fully(now, job.soft, 2 * needed);
        else
            complete = diversify(now);
    }
}

search_pass guided_search::pass_for(const progress& now,
                                    const float* reliabilities,
                                    std::int64_t work) const
{
    search_pass pass{ reliabilities };
    pass.work = std::min(work, d_plan->work - work_done());
    pass.reach = d_plan->reach;
    // The first pass is cheap, and gets many a frame right that will not be ok. It looks
    // for words with about an eighth of the wanted odds.
    pass.wanted_cost = now.wanted_cost + (now.passes == 0 ? 3.0F : 0.0F);
    // Among many passes, a quick one that misses a few words is the better bargain. With
    // hard bits, the surest parity bits are wrong as often as the rest. These factors,
    // and the 0.6 of a full pass, are refitted like the table in effort.cc.
    pass.extrapolation = d_plan == &d_shared.hard ? 0.75F : 1.25F;
    pass.stopping_cost = now.sure_cost;
    pass.plausible_cost = now.doubtful_cost;
    return pass;
}

bool guided_search::diversify(progress& now)
{
    const search_job& job = now.job;
    const bool first = now.diversified++ == 0;
    const bool guided = job.bp_mean != nullptr && job.point.guide > 0;
    if (first && !guided)
        return reprocess_fully(now, job.soft, 0);
    const bool fresh = guided && !first && d_fresh;
    if (first || fresh) {
        const float* opinion =
            fresh ? d_fresh->guide(now.diversified - 2, job.soft, job.point)
                  : job.bp_mean;
        d_guide_work += fresh ? d_fresh->work() : 0;
        mix_frames(job.soft,
                   opinion,
                   fresh ? fresh_share : job.point.guide,
                   d_columns,
                   d_guide.data());
        level_frame(d_guide.data(), int(d_guide.size()), d_k, d_level, d_guide.data());
    }
    search_pass pass =
        pass_for(now, guided ? d_guide.data() : job.soft, d_plan->pass_work);
    pass.bias_seed =
        first || (fresh && now.passes < fresh_guides::variety) ? 0 : now.passes;
    if (guided) {
        pass.reach = 100; // The guide's sizes bound no word's cost.
        pass.wanted_cost = HUGE_VALF;
        pass.extrapolation *= d_fresh ? d_plan->guided_strictness : 1;
        pass.stopping_cost =
            std::max(pass.stopping_cost, job.evidence.cost_at(promising_odds));
    }
    d_bases->run(pass);
    return false;
}

/// The bits that the best word contradicts count as erased, so they are solved for.
bool guided_search::search_around(progress& now)
{
    if (now.checks++ == 0) {
        now.checked_word = d_candidates.best_fingerprint();
        erase_contradicted(
            d_candidates.best(), now.job.soft, int(d_around.size()), d_around.data());
        return reprocess_fully(now, d_around.data(), 0);
    }
    search_pass pass = pass_for(now, d_around.data(), d_plan->pass_work);
    pass.bias_seed = now.passes;
    d_bases->run(pass);
    return false;
}

/// The reliabilities must be at most the channel's.
bool guided_search::reprocess_fully(progress& now,
                                    const float* reliabilities,
                                    std::int64_t work)
{
    search_pass pass =
        pass_for(now, reliabilities, std::max(work, d_plan->pass_work + completing_work));
    pass.extrapolation = d_plan->exact ? 0 : 0.6F * pass.extrapolation;
    const std::int64_t before = d_bases->work();
    now.covered_cost = d_bases->run(pass);
    now.covering_work = d_bases->work() - before;
    return std::isinf(now.covered_cost);
}

/// An estimate: the patterns up to a cost grow in number about as its seventh power.
/// Those of weight w grow as the power 2 w, and weights 3 and 4 are the most common.
std::int64_t guided_search::work_to_complete(const progress& now) const
{
    if (now.covering_work == 0)
        return 0;
    const float reach =
        d_plan->reach * std::min(d_candidates.best_cost(), now.wanted_cost);
    const float ratio = std::clamp(reach / (now.covered_cost + 1e-3F), 1.1F, 8.0F);
    const float cube = ratio * ratio * ratio;
    // Small codes run out of patterns long before that, at four steps for each.
    const float all = 4 * std::exp2(float(std::min(d_k, 60)));
    return std::int64_t(
        std::max(std::min(cube * cube * ratio, all / float(now.covering_work)), 1.0F) *
        float(now.covering_work));
}

} // namespace gr::wbp::core
