// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_FIXED_POINT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_FIXED_POINT_INL_H
#undef WBP_FIXED_POINT_INL_H
#else
#define WBP_FIXED_POINT_INL_H
#endif

#include "decode/frame_layout.h"
#include "decode/simd_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// The number format of min-sum in 16 bits, which serves undamped RNN-SS.
struct fixed_point {
    static constexpr int steps_per_nat = 64;
    static constexpr float steps_per_bit = steps_per_nat / bits_per_nat;
    static constexpr auto clip = std::int16_t(llr_clip * steps_per_nat);
    /// A clipped message has room for this shift, which the weight's unit makes up for.
    static constexpr int headroom = 5;
    static constexpr int weight_bits = 16 - headroom;

    static bool suits(const model& decoder)
    {
        const double w_msg = decoder.w_msg.values[0] *
                             (decoder.pan.w_msg ? parameter_adapter::weight_range : 1);
        return decoder.structure.rule == check_rule::min_sum &&
               decoder.structure.sharing == weight_sharing::rnn_ss && !decoder.damped() &&
               w_msg >= 0 && w_msg * (1 << weight_bits) < INT16_MAX;
    }

    static std::int16_t message_weight(const model& decoder, const operating_point& point)
    {
        return std::int16_t(point.msg_scale * decoder.w_msg.values[0] *
                            (1 << weight_bits));
    }

    static float channel_weight(const model& decoder, const operating_point& point)
    {
        return point.ch_scale * decoder.w_ch.values[0] * steps_per_bit;
    }

    static HWY_INLINE hn::Vec<int_tag> quantise(const float* soft, float weight)
    {
        const floats limit = splat(16000);
        return hn::NearestInt(
            hn::Clamp(hn::Mul(load(soft), splat(weight)), hn::Neg(limit), limit));
    }

    template <class Vector>
    static HWY_INLINE Vector negate_if(Vector sign, Vector value)
    {
        return hn::IfThenElse(
            hn::Lt(sign, hn::Zero(hn::DFromV<Vector>())), hn::Neg(value), value);
    }
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
