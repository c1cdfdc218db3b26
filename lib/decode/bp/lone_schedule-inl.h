// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_LONE_SCHEDULE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_LONE_SCHEDULE_INL_H
#undef WBP_LONE_SCHEDULE_INL_H
#else
#define WBP_LONE_SCHEDULE_INL_H
#endif

#include "decode/bp/bp_kernel.h"
#include "decode/bp/lone_frame_graph.h"
#include "decode/simd_math-inl.h"
#include "decode/syndrome.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Decodes a few frames one by one on `Lanes`, which has a check in each lane. Larger
/// batches go to `batch`, which gives the same results bit for bit.
template <class Lanes>
class lone_schedule final : public bp_kernel
{
public:
    lone_schedule(const model& decoder, std::unique_ptr<bp_kernel> batch)
        : d_batch(std::move(batch)),
          d_graph(decoder.code->h(), float_lanes),
          d_lanes(decoder, d_graph),
          d_syndrome(*decoder.code),
          d_columns(decoder.code->h().columns())
    {
        // Costs are in the time of one gather.
        const std::size_t lone_cost =
            (3 * d_graph.slot_columns.size() + d_graph.bit_slots.size()) / float_lanes;
        d_most_frames = int(Lanes::batch_edge_cost * decoder.code->h().edges() /
                            float(lone_cost + 1));
    }

    void run(bp_job* jobs, int count, const bp_schedule& schedule) override
    {
        if (count > d_most_frames)
            return d_batch->run(jobs, count, schedule);
        for (int i = 0; i < count; ++i)
            decode(jobs[i], schedule);
    }

private:
    void decode(bp_job& job, const bp_schedule& schedule)
    {
        job.converged = false;
        for (int age = 0; age < schedule.iterations && !job.converged; ++age) {
            d_lanes.iterate(job, schedule.first_iteration + age, age == 0);
            ++job.iterations;
            if (!schedule.early_stop && age + 1 < schedule.iterations)
                continue;
            for (int w = 0; w < words_for(d_columns); ++w)
                job.word[w] = hard_decisions(d_lanes.output() + 64 * w);
            job.converged = d_syndrome.is_codeword(job.word);
        }
        if (job.soft != nullptr)
            std::copy_n(d_lanes.output(), d_columns, job.soft);
    }

    std::unique_ptr<bp_kernel> d_batch;
    lone_frame_graph d_graph;
    Lanes d_lanes;
    syndrome_test d_syndrome;
    int d_columns, d_most_frames;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
