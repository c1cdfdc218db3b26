// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_CHECK_RULES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_CHECK_RULES_INL_H
#undef WBP_CHECK_RULES_INL_H
#else
#define WBP_CHECK_RULES_INL_H
#endif

#include "decode/frame_layout.h"
#include "decode/simd_math-inl.h"

// The check-node updates, apart from any schedule. `Edges` gives input(i) and its
// clip(i), and takes output(i, message). Every float kernel runs these same operations in
// the same order, so a frame's result does not depend on which kernel decodes it.
HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Floats of scratch space that a rule needs for each edge of a check.
constexpr int scratch_per_edge = 4 * float_lanes;

HWY_INLINE floats with_sign_of(floats magnitude, floats sign)
{
    return hn::Xor(magnitude, hn::And(sign, hn::SignBit(float_tag())));
}

/// Works on the relative chances that a set of inputs holds an even or an odd number of
/// errors. Unlike a product of tanh, that has no cancellation.
template <bool Rescaled>
struct sum_product_rule {
    /// Each input can double the pair, so larger checks must rescale it.
    static constexpr int max_unscaled_degree = 120;

    struct parity {
        floats even, odd;

        HWY_INLINE void fold(floats error_odds)
        {
            const floats next_even = hn::MulAdd(odd, error_odds, even);
            odd = hn::MulAdd(even, error_odds, odd);
            if (Rescaled)
                odd = hn::Div(odd, next_even);
            else
                even = next_even;
        }
    };

    /// `doubt` is 0, or the clip's odds for a check on one bit, whose message is
    /// infinite.
    template <class Edges>
    static HWY_INLINE void
    update(int degree, floats doubt, const Edges& edges, float* HWY_RESTRICT scratch)
    {
        parity before{ splat(1), doubt };
        floats signs = splat(0);
        float* slot = scratch;
        for (int i = 0; i < degree; ++i, slot += scratch_per_edge) {
            const floats input = edges.input(i);
            const floats odds = exp2_negative(hn::Min(hn::Abs(input), edges.clip(i)));
            store(input, slot);
            store(odds, slot + float_lanes);
            store(before.even, slot + 2 * float_lanes);
            store(before.odd, slot + 3 * float_lanes);
            signs = hn::Xor(signs, input);
            before.fold(odds);
        }
        parity after{ splat(1), splat(0) };
        for (int i = degree - 1; i >= 0; --i) {
            slot -= scratch_per_edge;
            const floats even = load(slot + 2 * float_lanes);
            const floats odd = load(slot + 3 * float_lanes);
            const floats ratio =
                hn::Div(hn::MulAdd(even, after.even, hn::Mul(odd, after.odd)),
                        hn::MulAdd(even, after.odd, hn::Mul(odd, after.even)));
            after.fold(load(slot + float_lanes));
            edges.output(i,
                         with_sign_of(log2_positive(ratio), hn::Xor(signs, load(slot))));
        }
    }
};

struct min_sum_rule {
    template <class Edges>
    static HWY_INLINE void
    update(int degree, floats /*doubt*/, const Edges& edges, float* HWY_RESTRICT scratch)
    {
        floats least = splat(soft_clip);
        floats second = least;
        floats signs = splat(0);
        for (int i = 0; i < degree; ++i) {
            const floats input = edges.input(i);
            store(input, scratch + i * float_lanes);
            signs = hn::Xor(signs, input);
            second = hn::Min(second, hn::Max(least, hn::Abs(input)));
            least = hn::Min(least, hn::Abs(input));
        }
        for (int i = 0; i < degree; ++i) {
            const floats input = load(scratch + i * float_lanes);
            const floats others =
                hn::IfThenElse(hn::Eq(hn::Abs(input), least), second, least);
            edges.output(i, with_sign_of(others, hn::Xor(signs, input)));
        }
    }
};

/// The `doubt` of a check with this many edges.
inline float doubt_of(int degree) { return degree == 1 ? 3.0590232e-7F : 0; }

/// Damps `update` against the stored message, and stores the result.
HWY_INLINE floats damp(floats update, floats old_share, floats new_share, float* stored)
{
    const floats damped = hn::MulAdd(old_share, load(stored), hn::Mul(new_share, update));
    store(damped, stored);
    return damped;
}

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
