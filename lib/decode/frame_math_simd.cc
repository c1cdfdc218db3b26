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

float sum_of_squares(const float* soft, int size)
{
    floats sum = splat(0);
    for (int v = 0; v < size; v += float_lanes)
        sum = hn::MulAdd(load(soft + v), load(soft + v), sum);
    return total_of(sum);
}

HWY_INLINE int count_of(hn::Mask<float_tag> mask)
{
    return int(hn::CountTrue(float_tag(), mask));
}

/// A sum and a count. The sum has two halves, so that an addition need not wait.
class lane_tally
{
public:
    HWY_INLINE lane_tally() : d_sums{ splat(0), splat(0) }, d_counts(hn::Zero(int_tag()))
    {
    }

    HWY_INLINE void add(int half, floats term, hn::Mask<float_tag> counted)
    {
        d_sums[half] = hn::Add(d_sums[half], term);
        d_counts =
            d_counts - hn::VecFromMask(int_tag(), hn::RebindMask(int_tag(), counted));
    }
    HWY_INLINE float sum() const { return total_of(hn::Add(d_sums[0], d_sums[1])); }
    HWY_INLINE int count() const
    {
        return hn::GetLane(hn::SumOfLanes(int_tag(), d_counts));
    }

private:
    floats d_sums[2];
    hn::Vec<int_tag> d_counts;
};

/// The mean size of the values that are neither erasures nor above `most`, and their
/// number.
HWY_INLINE std::pair<float, int> mean_size(const float* soft, int size, float most)
{
    lane_tally tally;
    for (int v = 0; v < size; v += 2 * float_lanes)
#pragma GCC unroll 2
        for (int i = 0; i < 2; ++i) {
            floats value = hn::Abs(load(soft + v + i * float_lanes));
            if (most != HUGE_VALF)
                value = hn::IfThenElseZero(hn::Le(value, splat(most)), value);
            tally.add(i, value, hn::Gt(value, splat(0)));
        }
    return { tally.sum() / float(std::max(tally.count(), 1)), tally.count() };
}

frame_level level_frame(const float* soft, int size, int k, float level, float* levelled)
{
    constexpr float dwarfed = 1.0F / 8, least_mean = 1e-30F;
    auto [mean, known] = mean_size(soft, size, HUGE_VALF);
    // Infinite values first come down to where sums still see the others beside them.
    const float finite_mean =
        mean * float(size) < soft_limit ? 0 : mean_size(soft, size, soft_limit / 2).first;
    bool again = finite_mean > 0;
    mean = again ? finite_mean : mean;
    for (float total_gain = 1;; soft = levelled) {
        const float gain = level / std::max(mean, least_mean);
        const floats limit = splat(level * float(size));
        lane_tally squares;
        for (int first = 0; first < size; first += 2 * float_lanes)
#pragma GCC unroll 2
            for (int i = 0; i < 2; ++i) {
                const int v = first + i * float_lanes;
                const floats value = hn::Clamp(
                    hn::Mul(load(soft + v), splat(gain)), hn::Neg(limit), limit);
                store(value, levelled + v);
                squares.add(i,
                            hn::Mul(value, value),
                            hn::Gt(hn::Abs(value), splat(dwarfed * level)));
            }
        total_gain *= gain;
        // Any k large values could decide the frame. With fewer, the small ones do.
        const bool small_ones_decide = squares.count() < k && known >= k;
        mean = again || small_ones_decide
                   ? mean_size(levelled, size, again ? HUGE_VALF : dwarfed * level).first
                   : 0;
        again = false;
        if (mean == 0)
            return { total_gain,
                     known,
                     level * level * float(known) / (squares.sum() + 1e-3F) };
    }
}

size_sums sums_around(const float* soft, int size, float sure_size, int stride)
{
    lane_tally weak, squares;
    int taken = 0;
    for (int first = 0; first < size; first += 64 * stride, taken += 64)
        for (int v = first; v < first + 64; v += 2 * float_lanes)
#pragma GCC unroll 2
            for (int i = 0; i < 2; ++i) {
                const floats value = hn::Abs(load(soft + v + i * float_lanes));
                const auto is_sure = hn::Ge(value, splat(sure_size));
                const floats rest = hn::IfThenZeroElse(is_sure, value);
                weak.add(i, rest, is_sure);
                squares.add(i, rest * rest, hn::Ge(value, splat(4 * sure_size)));
            }
    const float each = float(size) / float(taken);
    return { each * float(weak.count()),
             each * float(squares.count()),
             each * weak.sum(),
             each * squares.sum() };
}

erasure_sums sums_at_erasures(const float* soft, const float* degrees, int size)
{
    floats singles = splat(0), others = splat(0), edges = splat(0);
    for (int v = 0; v < size; v += float_lanes) {
        const floats degree =
            hn::IfThenElseZero(load(soft + v) == splat(0), load(degrees + v));
        singles = singles + hn::IfThenElseZero(degree == splat(1), splat(1));
        others = others + hn::IfThenElseZero(degree > splat(1), splat(1));
        edges = edges + degree;
    }
    return { total_of(singles), total_of(others), total_of(edges - singles) };
}

/// A word's probability at a scale s is 2^(-s cost) over the product of 1 + 2^(-s size).
frame_evidence evidence_of(const float* soft, int columns, int rank)
{
    constexpr int scales = frame_evidence::scale_count;
    // A product takes so many factors of at most 2 before it could overflow.
    constexpr int stretch = 64 * float_lanes;
    // Padding counts as erasures, of one bit each.
    const int padded = (columns + float_lanes - 1) / float_lanes * float_lanes;
    frame_evidence evidence{ frame_evidence::log_priors };
    for (float& fit : evidence.perfect_fit)
        fit += float(rank + padded - columns);
    for (int first = 0; first < columns; first += stretch) {
        floats products[scales] = { splat(1), splat(1), splat(1), splat(1) };
        for (int v = first; v < std::min(columns, first + stretch); v += float_lanes) {
            const floats size =
                hn::Mul(hn::Abs(load(soft + v)), splat(frame_evidence::first_scale));
            floats odds = exp2_negative(hn::Min(size, splat(15)));
#pragma GCC unroll 4
            for (floats& product : products) {
                product = hn::MulAdd(product, odds, product);
                odds = hn::Mul(odds, odds);
            }
        }
#pragma GCC unroll 4
        for (int i = 0; i < scales; ++i)
            evidence.perfect_fit[i] -= total_of(log2_positive(products[i]));
    }
    return evidence;
}

word_fit fit_of(const std::uint64_t* word, const float* soft, int columns)
{
    floats cost = splat(0);
    int contradicted = 0;
    for (int v = 0; v < columns; v += float_lanes) {
        const floats value = load(soft + v);
        const floats against = hn::IfThenElse(lanes_of(word, v), value, hn::Neg(value));
        cost = hn::Add(cost, hn::Max(against, splat(0)));
        contradicted += count_of(hn::Gt(against, splat(0)));
    }
    return { total_of(cost), contradicted };
}

void mix_frames(
    const float* frame, const float* other, float share, int columns, float* mixed)
{
    for (int v = 0; v < columns; v += float_lanes) {
        const floats step = hn::Sub(load(other + v), load(frame + v));
        store(hn::IfThenElseZero(hn::FirstN(float_tag(), columns - v),
                                 hn::MulAdd(splat(share), step, load(frame + v))),
              mixed + v);
    }
}

void erase_contradicted(const std::uint64_t* word,
                        const float* soft,
                        int size,
                        float* agreeing)
{
    const floats least = splat(1e-20F);
    for (int v = 0; v < size; v += float_lanes)
        store(hn::IfThenElse(lanes_of(word, v),
                             hn::Min(load(soft + v), hn::Neg(least)),
                             hn::Max(load(soft + v), least)),
              agreeing + v);
}

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::wbp::core
{

HWY_EXPORT(read_frame);
HWY_EXPORT(is_codeword);
HWY_EXPORT(sum_of_squares);
HWY_EXPORT(level_frame);
HWY_EXPORT(sums_around);
HWY_EXPORT(sums_at_erasures);
HWY_EXPORT(evidence_of);
HWY_EXPORT(fit_of);
HWY_EXPORT(mix_frames);
HWY_EXPORT(erase_contradicted);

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

frame_level level_frame(const float* soft, int size, int k, float level, float* levelled)
{
    return HWY_DYNAMIC_DISPATCH(level_frame)(soft, size, k, level, levelled);
}

size_sums sums_around(const float* soft, int size, float sure_size, int stride)
{
    return HWY_DYNAMIC_DISPATCH(sums_around)(soft, size, sure_size, stride);
}

erasure_sums sums_at_erasures(const float* soft, const float* degrees, int size)
{
    return HWY_DYNAMIC_DISPATCH(sums_at_erasures)(soft, degrees, size);
}

frame_evidence evidence_of(const float* soft, int columns, int rank)
{
    return HWY_DYNAMIC_DISPATCH(evidence_of)(soft, columns, rank);
}

word_fit fit_of(const std::uint64_t* word, const float* soft, int columns)
{
    return HWY_DYNAMIC_DISPATCH(fit_of)(word, soft, columns);
}

void mix_frames(
    const float* frame, const float* other, float share, int columns, float* mixed)
{
    HWY_DYNAMIC_DISPATCH(mix_frames)(frame, other, share, columns, mixed);
}

void erase_contradicted(const std::uint64_t* word,
                        const float* soft,
                        int size,
                        float* agreeing)
{
    HWY_DYNAMIC_DISPATCH(erase_contradicted)(word, soft, size, agreeing);
}

} // namespace gr::wbp::core
#endif
