// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/frame_pipeline.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

/// Enough frames that lanes seldom idle, and few enough to stay in the cache.
int batch_capacity(int frame_size)
{
    return std::clamp((1 << 18) / frame_size, 64, 1024);
}

/// log2(2^a + 2^b)
float log2_sum(float a, float b)
{
    return std::max(a, b) + std::log2(1 + std::exp2(-std::abs(a - b)));
}

} // namespace

frame_pipeline::frame_pipeline(const model& decoder, const decoder_options& options)
    : d_code(*decoder.code),
      d_options(options),
      d_columns(d_code.h().columns()),
      d_size(padded_size(d_columns)),
      d_level(nominal_level(d_code)),
      d_gain_control(decoder.gain_control),
      d_w_ch(std::max(decoder.w_ch.values[0], 1e-3F)),
      d_io(d_code, decoder.map, options),
      d_pan(decoder),
      d_syndrome(d_code),
      d_found(d_columns),
      d_jobs(batch_capacity(d_size)),
      d_frames(d_jobs.size()),
      d_received(d_jobs.size() * d_size),
      // Levelling in place, where nothing needs the input again, halves the cache's load.
      d_levelled(
          d_gain_control && options.output != output_kind::llr ? 0 : d_received.size()),
      d_outputs(options.output == output_kind::llr ? d_received.size() : 0),
      d_words(d_jobs.size() * words_for(d_size))
{
    if (options.osd_order) {
        d_textbook = make_basis_search(d_code, d_found);
        return;
    }
    if (decoder.structure.iterations > 0)
        d_bp.emplace(
            decoder, decoder.structure.iterations, options.early_stop, capacity());
    if (decoder.effort > 0)
        d_search.emplace(d_code, decoder.effort, options.min_confidence, d_found);
    if (d_bp && d_search && decoder.guided())
        d_means.resize(d_received.size());
}

void frame_pipeline::decode(const float* llr,
                            int frames,
                            const float* ebn0_db,
                            std::uint8_t* output,
                            frame_report* reports)
{
    const destination to{ output, reports };
    const std::size_t n = d_code.n();
    const bool test_first = d_options.early_stop || !d_bp;
    const bool levels = d_gain_control || d_search || d_textbook;
    float* const levelled = (d_levelled.empty() ? d_received : d_levelled).data();
    int count = 0;
    for (std::size_t index = 0; index < std::size_t(frames); ++index) {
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
        d_io.read(llr + index * n, (frames - index) * n, held.received, job.word);
        const bool clean = test_first && is_codeword(d_syndrome, job.word);
        if (reports != nullptr || (levels && !clean))
            held.level =
                level_frame(held.received, d_size, d_code.k(), d_level, held.levelled);
        if (clean) {
            finish(held, job, stage::channel, to);
            continue;
        }
        job.point = d_pan.at(
            ebn0_db != nullptr ? ebn0_db[index] : NAN, held.received, held.level);
        ++count;
    }
    if (d_bp)
        d_bp->run(d_jobs.data(), count);
    for (int i = 0; i < count; ++i)
        finish(d_frames[i], d_jobs[i], d_jobs[i].converged ? stage::bp : stage::none, to);
}

void frame_pipeline::finish(const frame& held,
                            const bp_job& job,
                            stage so_far,
                            const destination& to)
{
    // BP sometimes settles on a wrong codeword: a clean syndrome is no proof.
    const bool searches = (d_search || d_textbook) && so_far != stage::channel;
    if (searches || (to.reports != nullptr && so_far != stage::none)) {
        d_evidence = evidence_of(held.levelled, d_columns, d_columns - d_code.k());
        d_found.clear();
        d_fit =
            so_far == stage::bp ? fit_of(job.word, held.levelled, d_columns) : word_fit{};
        if (so_far != stage::none)
            d_found.offer(job.word, d_fit.cost);
    }
    const stage decided_by = searches && search(held, job) ? stage::osd : so_far;

    if (d_options.output == output_kind::llr)
        d_io.write_llr(soft_output(held, job, decided_by),
                       reinterpret_cast<float*>(to.output) + held.index * d_code.n());
    else if (d_options.output == output_kind::codeword)
        d_io.write_bits(job.word, to.output + held.index * d_code.n());
    else
        d_io.write_bits(job.word, to.output + held.index * d_code.k());
    if (to.reports != nullptr)
        to.reports[held.index] = report_on(held, job, decided_by);
}

/// Returns whether it replaced BP's word.
bool frame_pipeline::search(const frame& held, const bp_job& job)
{
    if (d_search) {
        d_search->run({ held.levelled,
                        held.level,
                        d_evidence,
                        job.converged ? nullptr : job.mean,
                        job.point.guide });
    } else {
        search_pass textbook{ held.levelled };
        textbook.exact_order = true;
        textbook.flips = d_options.osd_order.value_or(0);
        d_textbook->start(held.levelled);
        d_textbook->run(textbook);
    }
    const int words = words_for(d_columns);
    if (job.converged && std::equal(job.word, job.word + words, d_found.best()))
        return false;
    std::copy_n(d_found.best(), words, job.word);
    d_fit = fit_of(job.word, held.levelled, d_columns);
    return true;
}

float frame_pipeline::odds_of_best() const
{
    return d_evidence.odds_against_all(d_found.costs(), d_found.count());
}

frame_report
frame_pipeline::report_on(const frame& held, const bp_job& job, stage decided_by) const
{
    frame_report report;
    report.iterations = job.iterations;
    // With fewer than k bits received, many codewords fit equally well.
    if (decided_by == stage::none || held.level.known < d_code.k())
        return report;
    report.decided_by = decided_by;
    report.corrected_bits = d_fit.contradicted;
    report.confidence = 1 / (1 + 1 / odds_of_best());
    report.ok = report.confidence >= d_options.min_confidence;
    return report;
}

const float*
frame_pipeline::soft_output(const frame& held, const bp_job& job, stage decided_by) const
{
    if (decided_by != stage::osd) {
        if (job.iterations == 0)
            return held.received;
        // Back to the scale of the input.
        for (int v = 0; d_gain_control && v < d_columns; ++v)
            job.soft[v] /= held.level.gain * d_w_ch;
        return job.soft;
    }
    // Either the codeword is right, or it tells nothing and the channel's value stands.
    // The floor keeps the codeword's signs.
    constexpr float least = 1e-3F;
    const float odds = std::log2(odds_of_best());
    for (int v = 0; v < d_columns; ++v) {
        const float sign = bit_of(job.word, v) ? -1 : 1;
        const float agreement = sign * held.received[v];
        const float belief = log2_sum(agreement, odds + log2_sum(agreement, 0));
        job.soft[v] = sign * std::max(belief, least);
    }
    return job.soft;
}

} // namespace gr::wbp::core
