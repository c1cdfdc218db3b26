// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/frame_pipeline.h"

#include <cmath>
#include <limits>

namespace gr::wbp::core
{
namespace
{

/// Enough frames that lanes seldom idle, and few enough to stay in the cache.
int batch_capacity(int frame_size)
{
    return std::clamp((1 << 16) / frame_size, 64, 1024);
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
      d_rank(d_columns - d_code.k()),
      d_io(d_code, options),
      d_pan(decoder),
      d_syndrome(d_code),
      d_jobs(batch_capacity(d_size)),
      d_job_frames(d_jobs.size()),
      d_inputs(d_jobs.size() * d_size),
      d_outputs(options.output == output_kind::llr ? d_inputs.size() : 0),
      d_words(d_jobs.size() * words_for(d_size))
{
    if (options.osd_order) {
        const auto unlimited = std::numeric_limits<std::int64_t>::max();
        d_osd = make_osd_kernel(d_code, { *options.osd_order, unlimited, 1 });
        return;
    }
    if (const int iterations = options.iterations.value_or(decoder.structure.iterations))
        d_bp.emplace(decoder, iterations, options.early_stop, capacity());
    if (const int effort = options.effort.value_or(decoder.effort)) {
        const effort_plan plan = plan_effort(effort, d_code);
        d_osd = make_osd_kernel(d_code, plan.search);
        d_trusted_odds = plan.trusted_odds;
    }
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
    int count = 0;
    for (int frame = 0; frame < frames; ++frame) {
        const std::size_t place = std::size_t(count) * d_size;
        float* input = &d_inputs[place];
        bp_job& job = d_jobs[count];
        job.input = input;
        job.word = &d_words[place / 64];
        job.soft = d_outputs.empty() ? nullptr : &d_outputs[place];
        job.iterations = 0;
        job.converged = false;
        d_io.read(llr + frame * n, (frames - frame) * n, input, job.word);
        if (test_first && is_codeword(d_syndrome, job.word)) {
            deliver(job, stage::channel, frame, to);
            continue;
        }
        job.point = d_pan.at(ebn0_db != nullptr ? ebn0_db[frame] : NAN, input);
        d_job_frames[count++] = frame;
    }
    if (d_bp)
        d_bp->run(d_jobs.data(), count);
    for (int i = 0; i < count; ++i)
        deliver(d_jobs[i], settle(d_jobs[i]), d_job_frames[i], to);
}

stage frame_pipeline::settle(const bp_job& job)
{
    if (!d_osd)
        return job.converged ? stage::bp : stage::none;
    // BP sometimes settles on a wrong codeword: a clean syndrome is no proof.
    if (job.converged &&
        odds_of(fit_of(job.word, job.input, d_columns)) >= d_trusted_odds)
        return stage::bp;
    return d_osd->decode(job.input, job.word, job.converged) ? stage::osd : stage::bp;
}

void frame_pipeline::deliver(const bp_job& job,
                             stage decided_by,
                             int frame,
                             const destination& to)
{
    const std::size_t index = frame;
    if (d_options.output == output_kind::llr)
        d_io.write_llr(soft_output(job, decided_by),
                       reinterpret_cast<float*>(to.output) + index * d_code.n());
    else if (d_options.output == output_kind::codeword)
        d_io.write_bits(job.word, to.output + index * d_code.n());
    else
        d_io.write_bits(job.word, to.output + index * d_code.k());
    if (to.reports != nullptr)
        to.reports[index] = report_on(job, decided_by);
}

frame_report frame_pipeline::report_on(const bp_job& job, stage decided_by) const
{
    frame_report report;
    report.iterations = job.iterations;
    if (decided_by == stage::none)
        return report;
    const word_fit fit = fit_of(job.word, job.input, d_columns);
    // With fewer than k bits received, many codewords fit equally well.
    if (fit.known < d_code.k())
        return report;
    report.decided_by = decided_by;
    report.corrected_bits = fit.contradicted;
    report.confidence = 1 / (1 + std::exp2(std::clamp(-odds_of(fit), -100.0F, 100.0F)));
    report.ok = report.confidence >= d_options.min_confidence;
    return report;
}

const float* frame_pipeline::soft_output(const bp_job& job, stage decided_by) const
{
    if (decided_by != stage::osd)
        return job.iterations > 0 ? job.soft : job.input;
    // Either the codeword is right, or it tells nothing and the channel's value stands.
    // The floor keeps the codeword's signs.
    constexpr float least = 1e-3F;
    const float odds = odds_of(fit_of(job.word, job.input, d_columns));
    for (int v = 0; v < d_columns; ++v) {
        const float sign = bit_of(job.word, v) ? -1 : 1;
        const float agreement = sign * job.input[v];
        const float belief = log2_sum(agreement, odds + log2_sum(agreement, 0));
        job.soft[v] = sign * std::max(belief, least);
    }
    return job.soft;
}

} // namespace gr::wbp::core
