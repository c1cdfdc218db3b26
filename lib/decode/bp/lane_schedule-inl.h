// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_LANE_SCHEDULE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_LANE_SCHEDULE_INL_H
#undef WBP_LANE_SCHEDULE_INL_H
#else
#define WBP_LANE_SCHEDULE_INL_H
#endif

#include "decode/bp/bp_kernel.h"
#include "decode/simd_math-inl.h"
#include "decode/syndrome.h"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Keeps one frame in each lane of `Lanes`, and refills a lane as soon as its frame ends.
template <class Lanes>
class lane_schedule final : public bp_kernel
{
public:
    explicit lane_schedule(const model& decoder)
        : d_structure(decoder.structure),
          d_lanes(decoder),
          d_syndrome(*decoder.code),
          d_decisions(padded_size(decoder.code->h().columns()))
    {
    }

    void run(bp_job* jobs, int count, const bp_schedule& schedule) override
    {
        // A table of edge weights serves all lanes, so with FW they must keep in step.
        const bool in_step = d_structure.sharing == weight_sharing::fw;
        const bp_job* const end = jobs + count;
        std::uint32_t active = 0;
        while (jobs != end || active != 0) {
            std::uint32_t idle = in_step && active != 0 ? 0 : all_lanes & ~active;
            for (; idle != 0 && jobs != end; idle &= idle - 1) {
                const int lane = __builtin_ctz(idle);
                d_jobs[lane] = jobs;
                d_age[lane] = 0;
                d_lanes.admit(lane, *jobs++);
                active |= 1U << lane;
            }
            d_lanes.iterate(schedule.first_iteration, d_age.data(), active);
            active &= ~retire(active, schedule);
        }
    }

private:
    static constexpr auto all_lanes = std::uint32_t((1ULL << Lanes::count) - 1);

    /// Ends the frames that are clean or out of iterations, and returns their lanes.
    std::uint32_t retire(std::uint32_t active, const bp_schedule& schedule)
    {
        std::uint32_t expired = 0;
        for (int lane = 0; lane < Lanes::count; lane += float_lanes) {
            const int_tag tag;
            const auto age = hn::Add(hn::LoadU(tag, &d_age[lane]), hn::Set(tag, 1));
            const auto limit = hn::Set(tag, schedule.iterations);
            hn::StoreU(hn::Min(age, limit), tag, &d_age[lane]);
            expired |= lane_bits(tag, hn::Eq(age, limit)) << lane;
        }
        expired &= active;
        const std::uint32_t tested = schedule.early_stop ? active : expired;
        if (tested == 0)
            return 0;
        d_lanes.decide(d_decisions.data());
        const std::uint32_t clean = d_syndrome.codeword_lanes(d_decisions.data(), tested);
        for (std::uint32_t left = clean | expired; left != 0; left &= left - 1) {
            const int lane = __builtin_ctz(left);
            bp_job& job = *d_jobs[lane];
            job.iterations += d_age[lane];
            job.converged = ((clean >> lane) & 1) != 0;
            read_word(lane, job.word);
            if (job.soft != nullptr)
                d_lanes.read_soft(lane, job.soft);
        }
        return clean | expired;
    }

    void read_word(int lane, std::uint64_t* word) const
    {
        const hn::ScalableTag<std::uint32_t> tag;
        const auto lane_bit = hn::Set(tag, 1U << lane);
        for (std::size_t first = 0; first < d_decisions.size(); first += 64) {
            std::uint64_t bits = 0;
#pragma GCC unroll 8
            for (int v = 0; v < 64; v += float_lanes) {
                const auto decisions = hn::Load(tag, &d_decisions[first + v]);
                bits |= lane_bits(tag, hn::TestBit(decisions, lane_bit)) << v;
            }
            *word++ = bits;
        }
    }

    const decoder_structure& d_structure;
    Lanes d_lanes;
    syndrome_test d_syndrome;
    aligned_vector<std::uint32_t> d_decisions;
    std::array<bp_job*, Lanes::count> d_jobs{};
    std::array<std::int32_t, Lanes::count> d_age{};
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
