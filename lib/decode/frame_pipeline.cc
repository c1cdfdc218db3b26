// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/frame_pipeline.h"

#include "decode/soft_output.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{

frame_pipeline::frame_pipeline(const decoding_plan& plan, const decoder_options& options)
    : d_plan(plan),
      d_code(*plan.used().code),
      d_options(options),
      d_columns(d_code.h().columns()),
      d_size(padded_size(d_columns)),
      d_gain_control(plan.used().gain_control),
      d_io(d_code, plan.used().map, options.positive_is_one),
      d_candidates(d_columns),
      d_strangers(d_columns),
      d_spare_word(words_for(d_size))
{
    if (plan.runs_bp())
        d_bp.emplace(plan.bp, options.early_stop);
    d_jobs.resize(d_bp ? d_bp->capacity() : batch_capacity(d_size, false));
    d_frames.resize(d_jobs.size());
    d_received.resize(d_jobs.size() * d_size);
    d_words.resize(d_jobs.size() * words_for(d_size));
    // Levelling in place, where nothing needs the input again, halves the cache's load.
    if (!d_gain_control || options.output == output_kind::llr)
        d_levelled.resize(d_received.size());
    if (options.output == output_kind::llr)
        d_outputs.resize(d_received.size());

    if (!plan.search)
        return;
    if (plan.osd_order && plan.search->first_basis) {
        d_textbook = make_basis_search(d_code, *plan.search->first_basis, d_candidates);
        return;
    }
    const bool guides = d_bp && plan.used().guided();
    const bool guides_afresh =
        guides && d_gain_control && plan.used().structure.permutations.empty();
    d_search.emplace(*plan.search, d_candidates, guides_afresh ? &*d_bp : nullptr);
    if (guides)
        d_means.resize(d_received.size());
    if (plan.without_crc)
        d_search_without_crc.emplace(*plan.without_crc, d_strangers, nullptr);
}

void frame_pipeline::decode(const decoding_call& call,
                            std::size_t first,
                            std::size_t frames,
                            const stop_request& stop)
{
    const std::size_t n = d_code.n();
    const bool test_first = d_options.early_stop || !d_bp;
    const bool levels = d_gain_control || d_search || d_textbook;
    float* const levelled = (d_levelled.empty() ? d_received : d_levelled).data();
    int count = 0;
    for (std::size_t index = first; index < first + frames; ++index) {
        const std::size_t place = std::size_t(count) * d_size;
        frame& held = d_frames[count];
        held = { index, &d_received[place], levelled + place, {} };
        bp_job& job = d_jobs[count];
        job.input = d_gain_control ? held.levelled : held.received;
        job.word = &d_words[place / 64];
        job.soft = d_outputs.empty() ? nullptr : &d_outputs[place];
        job.mean = d_means.empty() ? nullptr : &d_means[place];
        job.mean_if_converged = false;
        job.iterations = 0;
        job.converged = false;
        d_io.read(call.llrs.data() + index * n,
                  call.llrs.size() - index * n,
                  held.received,
                  job.word);
        const bool clean = test_first && is_codeword(d_plan.syndrome, job.word);
        if (!call.reports.empty() || (levels && !clean))
            held.level = level_frame(
                held.received, d_size, d_code.k(), d_plan.level, held.levelled);
        if (clean) {
            finish(held, job, stage::channel, call);
            continue;
        }
        job.point = d_plan.pan.at(call.ebn0_db.empty() ? NAN : call.ebn0_db.data()[index],
                                  held.received,
                                  held.level);
        if (d_plan.reader)
            d_plan.reader->adapt(held.levelled, held.level, job.point);
        ++count;
    }
    if (d_bp)
        d_bp->run(d_jobs.data(), count);
    for (int i = 0; i < count && !stop.stopped; ++i) {
        bp_job& job = d_jobs[i];
        if (!job.converged && !d_search)
            try_other_scales(d_frames[i], job);
        finish(d_frames[i], job, job.converged ? stage::bp : stage::none, call);
        if (stop.carry_on != nullptr)
            ask_now_and_then(job, stop);
    }
}

/// By counted work, since reading a clock would slow the shortest codes.
void frame_pipeline::ask_now_and_then(const bp_job& last, const stop_request& stop)
{
    constexpr std::int64_t interval = 50'000'000, textbook_work = interval / 100;
    d_other_work += std::int64_t{ last.iterations } * d_code.h().edges() +
                    (d_textbook ? textbook_work : d_columns);
    if (const std::int64_t work = d_other_work + search_work();
        work - d_asked_at > interval) {
        d_asked_at = work;
        stop.stopped = !stop.carry_on();
    }
}

/// If they fail too, the first try's guess stands.
void frame_pipeline::try_other_scales(const frame& held, bp_job& job)
{
    if (!d_bp || !d_plan.reader)
        return;
    for (const float factor : d_plan.reader->other_scales(held.levelled, held.level)) {
        bp_job again = job;
        again.point.ch_scale *= factor;
        again.word = d_spare_word.data();
        again.soft = nullptr;
        d_bp->run(&again, 1);
        if (again.converged) {
            job.point = again.point;
            return d_bp->run(&job, 1);
        }
        job.iterations = again.iterations;
    }
}

void frame_pipeline::finish(const frame& held,
                            const bp_job& job,
                            stage so_far,
                            const decoding_call& to)
{
    // BP sometimes settles on a wrong codeword: a clean syndrome is no proof.
    const bool searches = (d_search || d_textbook) && so_far != stage::channel;
    const bool rates = !to.reports.empty() && is_rated(to.min_confidence);
    if (searches || (rates && so_far != stage::none)) {
        d_evidence = evidence_of(held.levelled, d_columns, d_columns - d_code.k());
        d_candidates.clear();
        d_stranger = {};
        d_fit =
            so_far == stage::bp ? fit_of(job.word, held.levelled, d_columns) : word_fit{};
        if (so_far != stage::none)
            d_candidates.offer(job.word, d_fit.cost);
    }
    if (!to.soft.empty())
        make_soft_output(held, job);
    stage decided_by = so_far;
    if (searches && search(held, job, to.min_confidence)) {
        if (d_search_without_crc && (rates || !to.soft.empty()))
            find_stranger(held, job);
        if (job.converged || is_found())
            decided_by = stage::osd;
    }

    if (!to.soft.empty() && decided_by == stage::osd) {
        if (job.converged) // on another word, which BP is wrongly sure of
            std::copy_n(held.received, d_columns, job.soft);
        // The soft minimum's estimate is worth more than a word that is almost surely
        // wrong.
        const float odds = odds_of_best();
        add_search(
            job.word, odds, !d_plan.reader || odds > 1.0F / 64, d_columns, job.soft);
    }
    if (!to.soft.empty())
        d_io.write_llr(job.soft, to.soft.data() + held.index * d_code.n());
    if (!to.words.empty())
        d_plan.word_writer.write(job.word, to.words.data() + held.index * d_code.n());
    if (!to.messages.empty())
        d_plan.message_writer.write(job.word,
                                    to.messages.data() + held.index * d_code.k());
    if (!to.reports.empty())
        to.reports.data()[held.index] =
            report_on(held, job, decided_by, to.min_confidence);
}

/// Returns whether it replaced BP's word.
bool frame_pipeline::search(const frame& held, const bp_job& job, float min_confidence)
{
    if (d_search) {
        d_search->run({ held.levelled,
                        held.level,
                        d_evidence,
                        job.converged ? nullptr : job.mean,
                        job.point,
                        min_confidence });
    } else {
        search_pass textbook{ held.levelled };
        textbook.exact_order = true;
        textbook.order = d_plan.osd_order.value_or(0);
        d_textbook->start(held.levelled);
        d_textbook->run(textbook);
    }
    const int words = words_for(d_columns);
    if (d_candidates.count() == 0 ||
        (job.converged && std::equal(job.word, job.word + words, d_candidates.best())))
        return false;
    std::copy_n(d_candidates.best(), words, job.word);
    d_fit = fit_of(job.word, held.levelled, d_columns);
    return true;
}

/// The search finds a word in anything. A long code's users expect it to fail instead.
bool frame_pipeline::is_found() const
{
    return !d_search || !d_code.traits().is_long || odds_of_best() >= 1 ||
           2 * d_fit.contradicted < d_code.traits().designed_distance();
}

/// A frame with a wrong CRC, such as one masked for another receiver, lies far nearer to
/// one of our words than noise does. Only the word that it really is shows that up.
void frame_pipeline::find_stranger(const frame& held, const bp_job& job)
{
    // One frame in 2^10 is taken to be for others. More would forgo errors that the CRC
    // corrects, where the threshold is high.
    constexpr float log_share = -10, least_odds = 1.0F / 16;
    // Noise turns weak values, but a wrong word contradicts those of any size.
    constexpr float size_of_errors = 0.45F;
    if (d_fit.cost < size_of_errors * d_plan.level * float(d_fit.contradicted) ||
        odds_of_best() < least_odds)
        return;
    const auto crc_bits = float(d_code.definition().crc_checks.size());
    frame_evidence evidence = d_evidence;
    for (float& fit : evidence.perfect_fit)
        fit -= crc_bits;
    d_strangers.clear();
    d_search_without_crc->run({ held.levelled,
                                held.level,
                                evidence,
                                job.converged ? nullptr : job.mean,
                                job.point,
                                0 });
    if (d_strangers.count() > 0 &&
        d_strangers.best_fingerprint() != d_candidates.best_fingerprint())
        d_stranger = { d_strangers.best_cost(), log_share - crc_bits };
}

float frame_pipeline::odds_of_best() const
{
    return d_evidence.odds_against_all(
        d_candidates.costs(), d_candidates.count(), d_stranger);
}

/// Whether a bounded-distance decoder of hard bits would give the same word.
bool frame_pipeline::is_within_half_distance(const frame& held) const
{
    const int erasures = d_columns - held.level.known;
    const bool tied = d_candidates.count() > 1 &&
                      d_candidates.costs()[1] < 1.001F * d_candidates.best_cost();
    return held.level.is_hard() && 2 * d_fit.contradicted + erasures < d_plan.distance &&
           !tied;
}

frame_report frame_pipeline::report_on(const frame& held,
                                       const bp_job& job,
                                       stage decided_by,
                                       float min_confidence) const
{
    frame_report report;
    report.iterations = job.iterations;
    // With fewer than k bits received, many codewords fit equally well.
    if (decided_by == stage::none || held.level.known < d_code.k())
        return report;
    report.decided_by = decided_by;
    report.ok = true;
    if (!is_rated(min_confidence))
        return report;
    report.corrected_bits = d_fit.contradicted;
    report.confidence = 1 / (1 + 1 / odds_of_best());
    // The odds cannot favour the last errors that a perfect code corrects, as noise is no
    // further from a codeword. Every hard decoder accepts them, so they are at least
    // even.
    if (report.confidence < 0.5F && is_within_half_distance(held))
        report.confidence = 0.5F;
    report.ok = report.confidence >= min_confidence;
    return report;
}

void frame_pipeline::make_soft_output(const frame& held, bp_job job)
{
    if (job.iterations == 0) {
        std::copy_n(held.received, d_columns, job.soft);
    } else if (d_gain_control) {
        if (d_plan.reader && d_bp && !job.converged &&
            is_far_from_codewords(d_code.h(), job.word))
            run_at_true_scale(
                *d_bp, d_plan.used(), held.level.gain, job, d_spare_word.data());
        to_input_scale(held.received, held.level.gain, d_plan.used(), job);
    }
}

} // namespace gr::wbp::core
