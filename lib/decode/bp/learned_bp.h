// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp/bp_kernel.h"

namespace gr::wbp::core
{

/// Enough frames that lanes seldom idle, and few enough to stay in the cache.
inline int batch_capacity(int frame_size, bool fills_lanes)
{
    return fills_lanes ? std::clamp((1 << 18) / frame_size, 64, 1024)
                       : std::max((1 << 14) / frame_size, 1);
}

/// The paper's decoder: weighted BP, alone or cascaded by RRD.
class learned_bp
{
public:
    /// The plan must outlive this.
    learned_bp(const bp_plan& plan, bool early_stop);

    bool gains_from_batches() const { return d_kernel->gains_from_batches(); }

    /// The most jobs that a run takes.
    int capacity() const { return batch_capacity(d_size, gains_from_batches()); }

    void run(bp_job* jobs, int count);

    /// With at most so many iterations. It is not for RRD.
    void run_briefly(bp_job* jobs, int count, int iterations)
    {
        d_kernel->run(jobs, count, { 0, std::min(iterations, d_iterations), true });
    }

private:
    void run_stages(bp_job* jobs, int count);
    void mix(const bp_job& job, int stage, const float* previous, float* to) const;
    void deliver(const bp_job& last, int stage, bp_job& job) const;

    const model& d_model;
    int d_iterations;
    bool d_early_stop;
    int d_size;
    std::unique_ptr<bp_kernel> d_kernel;

    // RRD runs stage by stage, on the frames that are still undecided.
    std::vector<permutation> d_from_previous; ///< where each input is in the last stage
    std::vector<bp_job> d_stage_jobs;
    std::vector<bp_job*> d_owners;
    aligned_vector<float> d_inputs, d_outputs, d_means;
    std::vector<std::uint64_t> d_unused_word;
};

} // namespace gr::wbp::core
