// SPDX-License-Identifier: GPL-3.0-or-later
// One check node, forwards and backwards, for a frame in each lane.
#if defined(WBP_CHECK_GRADIENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_CHECK_GRADIENTS_INL_H
#undef WBP_CHECK_GRADIENTS_INL_H
#else
#define WBP_CHECK_GRADIENTS_INL_H
#endif

#include "decode/simd_math-inl.h"
#include "model/model.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE::training
{

constexpr float ln_2 = 0.69314718F;

/// A value for each lane, in memory.
struct alignas(sizeof(floats)) cell {
    float lane[float_lanes];
    HWY_INLINE floats get() const { return load(lane); }
    HWY_INLINE void set(floats x) { store(x, lane); }
    HWY_INLINE void add(floats a, floats b) { set(hn::MulAdd(a, b, get())); }
};

/// What one iteration leaves behind on one edge.
struct edge_record {
    cell to_check, to_variable;
    cell doubt; ///< 1 - |tanh(to_check / 2)|, with the sign of to_check
    cell gain;  ///< the slope of atanh at the product of the other edges' tanh
};

/// Working space for one edge of a check.
struct edge_scratch {
    cell value; ///< the new message; backwards, its gradient and then to_check's
    cell prefix, prefix_sum;
};

/// Unlike tanh itself, the doubt keeps its digits near the clip.
HWY_INLINE floats doubt_of(floats magnitude)
{
    const floats e = exp2_negative(hn::Min(magnitude, splat(llr_clip)) * splat(1 / ln_2));
    return (e + e) / (splat(1) + e);
}

/// 1 - (1 - a)(1 - b).
HWY_INLINE floats either(floats a, floats b) { return hn::MulAdd(a, splat(1) - b, b); }

HWY_INLINE floats sign_bit(floats x) { return hn::And(x, splat(-0.0F)); }

HWY_INLINE floats unless_clipped(floats input, floats gradient)
{
    return hn::IfThenElseZero(hn::Le(hn::Abs(input), splat(llr_clip)), gradient);
}

struct sum_product_rule {
    static HWY_INLINE void forward(edge_record* edges, edge_scratch* work, int degree)
    {
        floats parity = splat(0);
        floats before = splat(0);
        for (int i = 0; i < degree; ++i) {
            const floats input = edges[i].to_check.get();
            const floats doubt = doubt_of(hn::Abs(input));
            edges[i].doubt.set(hn::CopySignToAbs(doubt, input));
            work[i].prefix.set(before);
            before = either(before, doubt);
            parity = hn::Xor(parity, input);
        }
        floats after = degree == 1 ? doubt_of(splat(llr_clip)) : splat(0);
        for (int i = degree - 1; i >= 0; --i) {
            const floats own = edges[i].doubt.get();
            const floats others = either(work[i].prefix.get(), after);
            const floats rest = splat(2) - others;
            const floats gain = splat(1) / (others * rest);
            edges[i].gain.set(gain);
            const floats magnitude = log2_positive(rest * rest * gain) * splat(ln_2);
            work[i].value.set(hn::Xor(magnitude, sign_bit(hn::Xor(parity, own))));
            after = either(after, hn::Abs(own));
        }
    }

    /// Input i receives (1 - tanh_i^2) times the sum, over the other edges j, of j's
    /// gradient and gain and the product of every tanh but i's and j's. Running sums from
    /// both ends give that without dividing, so erasures need no care.
    static HWY_INLINE void
    backward(const edge_record* edges, edge_scratch* work, int degree)
    {
        const auto tanh_of = [](floats doubt) HWY_ATTR {
            return hn::CopySignToAbs(splat(1), doubt) - doubt;
        };
        floats product = splat(1);
        floats sum = splat(0);
        for (int i = 0; i < degree; ++i) {
            const floats tanh = tanh_of(edges[i].doubt.get());
            const floats scaled = work[i].value.get() * edges[i].gain.get();
            work[i].value.set(scaled);
            work[i].prefix.set(product);
            work[i].prefix_sum.set(sum);
            sum = hn::MulAdd(sum, tanh, scaled * product);
            product = product * tanh;
        }
        product = splat(1);
        sum = splat(0);
        for (int i = degree - 1; i >= 0; --i) {
            const floats scaled = work[i].value.get();
            const floats doubt = hn::Abs(edges[i].doubt.get());
            const floats others =
                hn::MulAdd(work[i].prefix.get(), sum, work[i].prefix_sum.get() * product);
            work[i].value.set(unless_clipped(edges[i].to_check.get(),
                                             others * doubt * (splat(2) - doubt)));
            const floats tanh = tanh_of(edges[i].doubt.get());
            sum = hn::MulAdd(sum, tanh, scaled * product);
            product = product * tanh;
        }
    }
};

struct min_sum_rule {
    /// The two least input magnitudes below the clip, their edges (or -1), and the
    /// parity.
    struct minima {
        floats least, next, least_edge, next_edge, parity;

        HWY_INLINE minima(const edge_record* edges, int degree)
            : least(splat(llr_clip)),
              next(least),
              least_edge(splat(-1)),
              next_edge(least_edge),
              parity(splat(0))
        {
            for (int i = 0; i < degree; ++i) {
                const floats input = edges[i].to_check.get();
                const floats size = hn::Abs(input);
                const auto is_least = hn::Lt(size, least);
                next_edge = hn::IfThenElse(hn::Lt(size, next), splat(i), next_edge);
                next_edge = hn::IfThenElse(is_least, least_edge, next_edge);
                least_edge = hn::IfThenElse(is_least, splat(i), least_edge);
                next = hn::Min(next, hn::Max(size, least));
                least = hn::Min(least, size);
                parity = hn::Xor(parity, input);
            }
        }

        HWY_INLINE floats with_sign_of_others(const edge_record& edge, floats x) const
        {
            return hn::Xor(x, sign_bit(hn::Xor(parity, edge.to_check.get())));
        }
    };

    static HWY_INLINE void forward(edge_record* edges, edge_scratch* work, int degree)
    {
        const minima found(edges, degree);
        for (int i = 0; i < degree; ++i)
            work[i].value.set(found.with_sign_of_others(
                edges[i],
                hn::IfThenElse(
                    hn::Eq(found.least_edge, splat(i)), found.next, found.least)));
    }

    static HWY_INLINE void
    backward(const edge_record* edges, edge_scratch* work, int degree)
    {
        const minima found(edges, degree);
        floats by_least = splat(0);
        floats by_next = splat(0);
        for (int i = 0; i < degree; ++i) {
            const floats gradient =
                found.with_sign_of_others(edges[i], work[i].value.get());
            const auto is_least = hn::Eq(found.least_edge, splat(i));
            by_least = by_least + hn::IfThenZeroElse(is_least, gradient);
            by_next = by_next + hn::IfThenElseZero(is_least, gradient);
        }
        for (int i = 0; i < degree; ++i) {
            const floats gradient = hn::IfThenElse(
                hn::Eq(found.least_edge, splat(i)),
                by_least,
                hn::IfThenElseZero(hn::Eq(found.next_edge, splat(i)), by_next));
            work[i].value.set(hn::Xor(gradient, sign_bit(edges[i].to_check.get())));
        }
    }
};

} // namespace gr::wbp::core::HWY_NAMESPACE::training
HWY_AFTER_NAMESPACE();

#endif
