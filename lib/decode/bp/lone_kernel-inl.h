// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_LONE_KERNEL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_LONE_KERNEL_INL_H
#undef WBP_LONE_KERNEL_INL_H
#else
#define WBP_LONE_KERNEL_INL_H
#endif

#include "decode/bp/check_lanes-inl.h"
#include "decode/bp/message_passing-inl.h"
#include "decode/bp/soft_outputs-inl.h"
#include "decode/syndrome.h"

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Decodes a few frames one by one, with a check in each lane. Larger batches go to
/// `batch`, if there is one, which gives the same results bit for bit.
template <class Format, class Rule>
class lone_kernel final : public bp_kernel
{
public:
    lone_kernel(const model& decoder, std::unique_ptr<bp_kernel> batch)
        : d_bp(decoder),
          d_model(decoder),
          d_columns(decoder.code->h().columns()),
          d_batch(std::move(batch)),
          d_syndrome(*decoder.code),
          d_soft(d_bp.outputs(),
                 d_bp.layout().bit_vectors(),
                 d_columns,
                 1,
                 Format::bits_per_step)
    {
        // Costs are in the time of one gather.
        const float batch_edge_cost = std::is_same_v<value, float> ? 1.7F : 0.7F;
        const lone_frame_graph& graph = d_bp.layout().graph();
        const std::size_t slots = graph.slot_columns.size();
        const std::size_t lone_cost =
            (3 * slots + (decoder.structure.layered() ? slots : graph.bit_slots.size())) /
            float_lanes;
        d_most_frames =
            int(batch_edge_cost * decoder.code->h().edges() / float(lone_cost + 1));
    }

    void run(bp_job* jobs, int count, const bp_schedule& schedule) override
    {
        if (d_batch && count > d_most_frames)
            return d_batch->run(jobs, count, schedule);
        for (int i = 0; i < count; ++i)
            decode(jobs[i], schedule);
    }

private:
    using value = typename Format::value;

    void decode(bp_job& job, const bp_schedule& schedule)
    {
        const typename Format::converter convert(d_model, job.point);
        for (int v = 0; v < d_columns; v += float_lanes)
            convert(float_tag(), job.input + v, d_bp.channel() + v);
        for (int lane = 0; lane < float_lanes; ++lane)
            d_bp.admit(lane, job.point);

        int age = 0;
        for (job.converged = false; age < schedule.iterations && !job.converged;) {
            d_bp.iterate(schedule.first_iteration);
            if (job.mean != nullptr)
                d_soft.accumulate(d_bp.ages());
            if (++age < schedule.iterations && !schedule.early_stop)
                continue;
            for (int w = 0; w < words_for(d_columns); ++w)
                job.word[w] = hard_decisions(d_bp.outputs() + 64 * w);
            job.converged = d_syndrome.is_codeword(job.word);
        }
        job.iterations += age;
        d_soft.deliver(0, age, job);
    }

    message_passing<Format, Rule, check_lanes<value>> d_bp;
    const model& d_model;
    int d_columns, d_most_frames;
    std::unique_ptr<bp_kernel> d_batch;
    syndrome_test d_syndrome;
    soft_outputs<value> d_soft;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
