// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/bp/learned_bp.h"

#include <numeric>

namespace gr::wbp::core
{

learned_bp::learned_bp(const bp_plan& plan, bool early_stop)
    : d_model(plan.decoder()),
      d_iterations(d_model.structure.iterations),
      d_early_stop(early_stop),
      d_size(padded_size(d_model.code->h().columns())),
      d_kernel(make_bp_kernel(plan))
{
    if (d_model.structure.permutations.empty())
        return;

    permutation place(d_model.code->h().columns());
    std::iota(place.begin(), place.end(), 0);
    for (const permutation& pi : d_model.structure.permutations) {
        permutation& from = d_from_previous.emplace_back();
        for (const int v : pi)
            from.push_back(place[v]);
        for (std::size_t i = 0; i < pi.size(); ++i)
            place[pi[i]] = static_cast<int>(i);
    }
    d_stage_jobs.resize(capacity());
    d_owners.resize(capacity());
    d_inputs.resize(std::size_t(capacity()) * d_size);
    d_outputs.resize(d_inputs.size());
    d_means.resize(d_inputs.size());
    d_unused_word.resize(words_for(d_size));
}

void learned_bp::run(bp_job* jobs, int count)
{
    if (d_model.structure.permutations.empty())
        d_kernel->run(jobs, count, { 0, d_iterations, d_early_stop });
    else
        run_stages(jobs, count);
}

void learned_bp::run_stages(bp_job* jobs, int count)
{
    for (int i = 0; i < count; ++i) {
        d_owners[i] = &jobs[i];
        d_stage_jobs[i] = jobs[i];
        d_stage_jobs[i].word = d_unused_word.data();
        d_stage_jobs[i].soft = &d_outputs[std::size_t(i) * d_size];
        if (jobs[i].mean != nullptr)
            d_stage_jobs[i].mean = &d_means[std::size_t(i) * d_size];
    }
    const int stages = d_model.structure.stages();
    for (int stage = 0; stage < stages && count > 0; ++stage) {
        for (int i = 0; i < count; ++i) {
            float* input = &d_inputs[std::size_t(i) * d_size];
            mix(*d_owners[i],
                stage,
                stage == 0 ? d_owners[i]->input : d_stage_jobs[i].soft,
                input);
            d_stage_jobs[i].input = input;
        }
        d_kernel->run(
            d_stage_jobs.data(),
            count,
            { stage * d_model.structure.iterations, d_iterations, d_early_stop });
        int undecided = 0;
        for (int i = 0; i < count; ++i) {
            if (stage + 1 == stages || (d_early_stop && d_stage_jobs[i].converged)) {
                deliver(d_stage_jobs[i], stage, *d_owners[i]);
            } else {
                d_owners[undecided] = d_owners[i];
                d_stage_jobs[undecided++] = d_stage_jobs[i];
            }
        }
        count = undecided;
    }
}

void learned_bp::mix(const bp_job& job, int stage, const float* previous, float* to) const
{
    const permutation& pi = d_model.structure.permutations[stage];
    const permutation& from = d_from_previous[stage];
    const float beta = job.point.beta;
    for (std::size_t i = 0; i < pi.size(); ++i) {
        const float mixed = beta * job.input[pi[i]] + (1 - beta) * previous[from[i]];
        to[i] = std::min(std::max(mixed, -soft_limit), soft_limit);
    }
}

void learned_bp::deliver(const bp_job& last, int stage, bp_job& job) const
{
    const permutation& pi = d_model.structure.permutations[stage];
    job.iterations = last.iterations;
    job.converged = last.converged;
    std::fill_n(job.word, words_for(d_size), 0);
    for (std::size_t i = 0; i < pi.size(); ++i) {
        const unsigned v = pi[i];
        job.word[v / 64] |= std::uint64_t(last.soft[i] < 0) << (v % 64);
        if (job.soft != nullptr)
            job.soft[v] = last.soft[i];
    }
    if (job.takes_mean())
        for (std::size_t i = 0; i < pi.size(); ++i)
            job.mean[pi[i]] = last.mean[i];
}

} // namespace gr::wbp::core
