// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_SOFT_OUTPUTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_SOFT_OUTPUTS_INL_H
#undef WBP_SOFT_OUTPUTS_INL_H
#else
#define WBP_SOFT_OUTPUTS_INL_H
#endif

#include "decode/bp/bp_kernel.h"
#include "decode/simd_math-inl.h"

#include <cstddef>
#include <cstdint>
#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Gives jobs their `soft` and `mean`, from the outputs of message_passing.
template <class Value>
class soft_outputs
{
public:
    /// `outputs` has `vectors` vectors, in which a frame's bits are `stride` apart.
    HWY_NOINLINE soft_outputs(
        const Value* outputs, int vectors, int columns, int stride, float bits_per_step)
        : d_outputs(outputs),
          d_columns(columns),
          d_stride(stride),
          d_bits_per_step(bits_per_step),
          d_sums(std::size_t(vectors) * lanes)
    {
    }

    /// After each iteration, where a job wants the mean.
    HWY_NOINLINE void accumulate(const std::int32_t* ages)
    {
        const Value* const outputs = d_outputs;
        float* const sums = d_sums.data();
        for (int lane = 0; lane < lanes; lane += float_lanes) {
            const auto kept = hn::RebindMask(
                float_tag(), hn::Load(int_tag(), ages + lane) > hn::Set(int_tag(), 1));
#pragma GCC unroll 2
            for (std::size_t at = lane, end = d_sums.size(); at < end; at += lanes)
                store(hn::IfThenElseZero(kept, load(sums + at)) + as_floats(outputs + at),
                      sums + at);
        }
    }

    /// For a job that has just ended in this lane, after `age` iterations.
    void deliver(int lane, int age, const bp_job& job) const
    {
        if (job.soft != nullptr)
            copy(d_outputs + lane, d_bits_per_step, job.soft);
        if (job.takes_mean())
            copy(d_sums.data() + lane, d_bits_per_step / float(age), job.mean);
    }

private:
    static constexpr int lanes = HWY_LANES(Value);

    static HWY_INLINE floats as_floats(const Value* from)
    {
        const auto values = hn::Load(hn::Rebind<Value, float_tag>(), from);
        if constexpr (std::is_same_v<Value, float>)
            return values;
        else if constexpr (sizeof(Value) == sizeof(float))
            return hn::ConvertTo(float_tag(), values);
        else
            return hn::ConvertTo(float_tag(), hn::PromoteTo(int_tag(), values));
    }

    template <class From>
    HWY_NOINLINE void copy(const From* from, float scale, float* to) const
    {
#pragma GCC unroll 4
        for (int v = 0; v < d_columns; ++v)
            to[v] = float(from[std::size_t(v) * d_stride]) * scale;
    }

    const Value* d_outputs;
    int d_columns, d_stride;
    float d_bits_per_step;
    aligned_vector<float> d_sums;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
