// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/guided_search.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

/// Frames this flat are hard bits, or nearly.
constexpr float flat = 0.95F;

/// Base-2 log odds: of a rival that matters to the confidence, of one that is worth
/// a check, and of one that ends a guided pass, since a check is then the better use.
constexpr float doubtful_odds = -3, plausible_odds = 0, promising_odds = 4;

/// Extra work for a pass that may conclude, with which short codes seldom need another.
constexpr std::int64_t concluding_work = 2500;

} // namespace

struct guided_search::progress {
    const search_job& job;
    float wanted_cost, doubtful_cost, sure_cost;
    int passes = 0, explorations = 0, checks = 0;
    std::uint64_t checked_word = 0;
    /// How far the last attempt to conclude came, and what that took.
    float covered_cost = 0;
    std::int64_t covering_work = 0;
};

guided_search::guided_search(const code& decoded,
                             int effort,
                             float min_confidence,
                             found_words& found)
    : d_soft_plan(plan_effort(effort, decoded)),
      d_hard_plan(plan_effort(effort_for_hard_bits(effort), decoded)),
      d_columns(decoded.h().columns()),
      d_k(decoded.k()),
      d_level(nominal_level(decoded)),
      d_wanted_odds(std::log2((min_confidence + 1e-30F) / (1 - min_confidence + 1e-7F)) -
                    std::log2(float(frame_evidence::scale_count))),
      d_found(found),
      d_bases(make_basis_search(decoded, found)),
      d_algebra(make_reed_muller_decoder(decoded)),
      d_guide(padded_size(d_columns)),
      d_around(d_guide.size()),
      d_word(words_for(d_columns))
{
    if (!d_algebra)
        d_algebra = make_bch_decoder(decoded);
}

void guided_search::run(const search_job& job)
{
    const bool hard_bits = job.level.flatness > flat;
    d_plan = hard_bits ? &d_hard_plan : &d_soft_plan;
    if (hard_bits && d_algebra
            ? settle_by_algebra(job)
            : job.evidence.log_odds(d_found.best_cost()) >= d_plan->trusted_odds)
        return;
    d_bases->start(job.soft);
    search(job);
    d_work += d_bases->work();
    // On long codes, the algebra finds some words that a short search misses.
    if (d_algebra && !hard_bits && d_columns > 128 &&
        job.evidence.log_odds(d_found.best_cost()) < plausible_odds)
        settle_by_algebra(job);
}

/// Returns whether the code's distance proves that no word is likelier than this one.
bool guided_search::settle_by_algebra(const search_job& job)
{
    d_work += std::int64_t{ d_columns } * d_algebra->distance();
    if (!d_algebra->decode(job.soft, d_word.data()))
        return false;
    const word_fit fit = fit_of(d_word.data(), job.soft, d_columns);
    d_found.offer(d_word.data(), fit.cost);
    float weakest = HUGE_VALF;
    for (int v = 0; v < d_columns; ++v)
        weakest = std::min(weakest, std::abs(job.soft[v]));
    return fit.cost * 1.001F < weakest * float(d_algebra->distance() - fit.contradicted);
}

void guided_search::search(const search_job& job)
{
    const frame_evidence& evidence = job.evidence;
    progress now{ job,
                  evidence.cost_at(d_wanted_odds),
                  evidence.cost_at(doubtful_odds),
                  evidence.cost_at(d_plan->sure_odds) };
    for (bool concluded = false; !concluded; ++now.passes) {
        const float odds = evidence.log_odds(d_found.best_cost());
        if (d_found.best_fingerprint() != now.checked_word)
            now.checks = 0;
        const bool check_due = odds > plausible_odds && now.checks < d_plan->checks;
        const std::int64_t done = d_bases->work();
        const std::int64_t allowed = check_due ? d_plan->work : d_plan->work_at(odds);
        if (now.passes > 0 && (done >= allowed || odds >= d_plan->sure_odds))
            return;

        // It pays to conclude once that takes not much longer than the search has so far.
        const std::int64_t needed = work_to_conclude(now);
        if (check_due)
            concluded = check(now);
        else if (now.passes > 0 &&
                 needed <= std::min(2 * done + concluding_work, allowed - done))
            concluded = conclude(now, job.soft, 2 * needed);
        else
            concluded = explore(now);
    }
}

search_pass guided_search::pass_for(const progress& now,
                                    const float* opinion,
                                    std::int64_t work) const
{
    search_pass pass{ opinion };
    pass.work = std::min(work, d_plan->work - d_bases->work());
    pass.reach = d_plan->reach;
    // The first pass is cheap, and gets many a frame right that will not be ok.
    pass.wanted_cost = now.wanted_cost + (now.passes == 0 ? 3.0F : 0.0F);
    // Among many passes, a quick one that misses a few words is the better bargain. With
    // hard bits, the surest solved bits are wrong as often as the rest.
    pass.extrapolation = d_plan == &d_hard_plan ? 0.75F : 1.25F;
    pass.enough_cost = now.sure_cost;
    pass.plausible_cost = now.doubtful_cost;
    return pass;
}

bool guided_search::explore(progress& now)
{
    const search_job& job = now.job;
    const bool first = now.explorations++ == 0;
    const bool guided = job.bp_mean != nullptr && job.guide > 0;
    if (first && !guided)
        return conclude(now, job.soft, 0);
    if (first) {
        mix_frames(job.soft, job.bp_mean, job.guide, d_columns, d_guide.data());
        level_frame(d_guide.data(), int(d_guide.size()), d_k, d_level, d_guide.data());
    }
    search_pass pass =
        pass_for(now, guided ? d_guide.data() : job.soft, d_plan->pass_work);
    pass.shake = first ? 0 : now.passes;
    if (guided) {
        pass.reach = 100; // The guide's sizes bound no word's cost.
        pass.wanted_cost = HUGE_VALF;
        pass.enough_cost =
            std::max(pass.enough_cost, job.evidence.cost_at(promising_odds));
    }
    d_bases->run(pass);
    return false;
}

/// The bits that the best word contradicts count as erased, so they are solved for.
bool guided_search::check(progress& now)
{
    if (now.checks++ == 0) {
        now.checked_word = d_found.best_fingerprint();
        erase_contradicted(
            d_found.best(), now.job.soft, int(d_around.size()), d_around.data());
        return conclude(now, d_around.data(), 0);
    }
    search_pass pass = pass_for(now, d_around.data(), d_plan->pass_work);
    pass.shake = now.passes;
    d_bases->run(pass);
    return false;
}

/// The opinion's sizes must be at most the channel's.
bool guided_search::conclude(progress& now, const float* opinion, std::int64_t work)
{
    search_pass pass =
        pass_for(now, opinion, std::max(work, d_plan->pass_work + concluding_work));
    pass.extrapolation = d_plan->exact ? 0 : 0.6F * pass.extrapolation;
    const std::int64_t before = d_bases->work();
    now.covered_cost = d_bases->run(pass);
    now.covering_work = d_bases->work() - before;
    return std::isinf(now.covered_cost);
}

/// An estimate: the patterns up to a cost grow in number about as its seventh power.
std::int64_t guided_search::work_to_conclude(const progress& now) const
{
    if (now.covering_work == 0)
        return 0;
    const float reach = d_plan->reach * std::min(d_found.best_cost(), now.wanted_cost);
    const float ratio = std::clamp(reach / (now.covered_cost + 1e-3F), 1.1F, 8.0F);
    const float cube = ratio * ratio * ratio;
    // Small codes run out of patterns long before that.
    const float all = 4 * std::exp2(float(std::min(d_k, 60)));
    return std::int64_t(
        std::max(std::min(cube * cube * ratio, all / float(now.covering_work)), 1.0F) *
        float(now.covering_work));
}

} // namespace gr::wbp::core
