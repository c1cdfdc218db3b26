// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/frame_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decode/frame_math_simd.cc"
#include <hwy/foreach_target.h>

#include "decode/simd_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

void read_frame(
    const float* input, const float* scale, int size, float* soft, std::uint64_t* word)
{
    for (int first = 0; first < size; first += 64) {
#pragma GCC unroll 4
        for (int v = first; v < first + 64; v += float_lanes) {
            const floats raw = hn::LoadU(float_tag(), input + v);
            const floats number = hn::IfThenElseZero(hn::Eq(raw, raw), raw);
            const floats limited =
                hn::Clamp(number, splat(-soft_limit), splat(soft_limit));
            // Adding 0 turns -0 into +0.
            store(hn::MulAdd(limited, load(scale + v), splat(0)), soft + v);
        }
        *word++ = hard_decisions(soft + first);
    }
}

HWY_FLATTEN bool is_codeword(const syndrome_test& checks, const std::uint64_t* word)
{
    return checks.is_codeword(word);
}

HWY_INLINE float total_of(floats x)
{
    return hn::GetLane(hn::SumOfLanes(float_tag(), x));
}

float sum_of_squares(const float* soft, int size)
{
    floats sum = splat(0);
    for (int v = 0; v < size; v += float_lanes)
        sum = hn::MulAdd(load(soft + v), load(soft + v), sum);
    return total_of(sum);
}

word_fit fit_of(const std::uint64_t* word, const float* soft, int columns)
{
    const float_tag tag;
    word_fit fit{ 0, 0, 0 };
    floats surprise = splat(0);
    int v = 0;
    for (; v < columns; v += float_lanes) {
        const std::uint64_t bits = word[v / 64] >> (v % 64);
        const auto ones =
            hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(&bits));
        const floats value = load(soft + v);
        const floats against = hn::IfThenElse(ones, value, hn::Neg(value));
        const floats odds = exp2_negative(hn::Min(hn::Abs(value), splat(soft_clip)));
        surprise = hn::Add(
            surprise,
            hn::Add(hn::Max(against, splat(0)), log2_positive(hn::Add(splat(1), odds))));
        fit.contradicted += int(hn::CountTrue(tag, hn::Gt(against, splat(0))));
        fit.known += int(hn::CountTrue(tag, hn::Ne(value, splat(0))));
    }
    // Each lane of padding counted as an erasure, which is one bit.
    fit.surprise = total_of(surprise) - float(v - columns);
    return fit;
}

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::wbp::core
{

HWY_EXPORT(read_frame);
HWY_EXPORT(is_codeword);
HWY_EXPORT(sum_of_squares);
HWY_EXPORT(fit_of);

void read_frame(
    const float* input, const float* scale, int size, float* soft, std::uint64_t* word)
{
    HWY_DYNAMIC_DISPATCH(read_frame)(input, scale, size, soft, word);
}

bool is_codeword(const syndrome_test& checks, const std::uint64_t* word)
{
    return HWY_DYNAMIC_DISPATCH(is_codeword)(checks, word);
}

float sum_of_squares(const float* soft, int size)
{
    return HWY_DYNAMIC_DISPATCH(sum_of_squares)(soft, size);
}

word_fit fit_of(const std::uint64_t* word, const float* soft, int columns)
{
    return HWY_DYNAMIC_DISPATCH(fit_of)(word, soft, columns);
}

} // namespace gr::wbp::core
#endif
