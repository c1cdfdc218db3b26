// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_FIXED_FORMAT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_FIXED_FORMAT_INL_H
#undef WBP_FIXED_FORMAT_INL_H
#else
#define WBP_FIXED_FORMAT_INL_H
#endif

#include "decode/bp/minima-inl.h"
#include "decode/frame_layout.h"
#include "decode/simd_math-inl.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Min-sum in saturating integers of the size of `Number`, with float_format's members.
/// It stores weighted messages. `Lane` may be 32 bits wide, with the same results.
template <class Number, class Lane>
class fixed_format
{
    friend class fixed_soft_minimum<fixed_format>;
    using tag = hn::ScalableTag<Lane>;
    using vector = hn::Vec<tag>;
    /// Sizes are unsigned, because the least number has no opposite.
    using size_tag = hn::RebindToUnsigned<tag>;
    using sizes = hn::Vec<size_tag>;

    static constexpr bool in_bytes = sizeof(Number) == 1;
    static constexpr bool widened = sizeof(Lane) > sizeof(Number);
    static constexpr int steps_per_nat = in_bytes ? 4 : 64;
    static constexpr float steps_per_bit = steps_per_nat / bits_per_nat;
    static constexpr int largest_input = in_bytes ? 127 : 16000;
    static constexpr int weight_bits = in_bytes ? 7 : 11;
    /// With bytes just under 2, so that every message fits.
    static constexpr int largest_weight = in_bytes ? UINT8_MAX : INT16_MAX;
    /// Bytes are too coarse to round down.
    static constexpr int rounding = in_bytes ? 1 << (weight_bits - 1) : 0;

public:
    using value = Lane;
    static constexpr bool damped = false;
    static constexpr float bits_per_step = 1 / steps_per_bit;
    static constexpr Lane certain = std::numeric_limits<Number>::max();

    struct lane_points {
        HWY_ALIGN std::make_unsigned_t<Lane> w_msg[HWY_LANES(Lane)];

        void set(int lane, const model& decoder, const operating_point& point)
        {
            const float weight = point.msg_scale * decoder.w_msg.values[0];
            w_msg[lane] = std::min(int(weight * (1 << weight_bits)), largest_weight);
        }
    };

    /// Weighs the channel before it rounds, so that w_ch sets the quantiser's step.
    struct converter {
        converter(const model& decoder, const operating_point& point)
            : weight(point.ch_scale * decoder.w_ch.values[0] * steps_per_bit),
              limit(std::clamp(
                  point.input_limit * steps_per_nat, 1.0F, float(largest_input)))
        {
        }

        template <class Tag>
        HWY_INLINE void operator()(Tag from, const float* soft, Lane* to) const
        {
            const hn::RebindToSigned<Tag> wide;
            const hn::Rebind<Lane, Tag> narrow;
            const auto steps = hn::Clamp(hn::Load(from, soft) * hn::Set(from, weight),
                                         hn::Set(from, -limit),
                                         hn::Set(from, limit));
            // Floats of this size are whole numbers, and count up with their bits.
            const auto grid = hn::Set(from, 0x1.8p23F);
            const auto whole = hn::BitCast(wide, steps + grid) - hn::BitCast(wide, grid);
            if constexpr (widened)
                hn::Store(whole, narrow, to);
            else
                hn::Store(hn::DemoteTo(narrow, whole), narrow, to);
        }

        float weight, limit;
    };

    HWY_INLINE fixed_format(const model& decoder,
                            const lane_points& points,
                            hn::Mask<tag> kept,
                            int /*first_iteration*/,
                            const std::int32_t* /*ages*/)
        : d_w_msg(hn::Load(size_tag(), points.w_msg)),
          d_offset(
              hn::Set(size_tag(), (int(2 * steps_per_nat * decoder.offset) + 1) / 2)),
          d_kept(kept)
    {
    }

    static HWY_INLINE vector channel(vector input, int /*v*/) { return input; }
    static HWY_INLINE vector empty_sum(vector channel) { return channel; }
    static HWY_INLINE vector add(vector sum, vector message, int /*e*/)
    {
        if constexpr (widened)
            return saturate(sum + message);
        else
            return hn::SaturatedAdd(sum, message);
    }
    static HWY_INLINE vector total(vector /*channel*/, vector sum) { return sum; }

    HWY_INLINE vector without(vector total, vector old_message, int /*e*/) const
    {
        const vector message = hn::IfThenElseZero(d_kept, old_message);
        if constexpr (widened)
            return saturate(total - message);
        else
            return hn::SaturatedSub(total, message);
    }

    /// Forgets a message that saturates the total. Otherwise the next iteration would
    /// take out more than was put in, and turn the surest bits around: an error floor.
    static HWY_INLINE vector with(vector rest, vector& message, int e)
    {
        const vector total = add(rest, message, e);
        message = hn::IfThenElseZero(total == rest + message, message);
        return total;
    }

    static HWY_INLINE sizes clip()
    {
        return hn::Set(size_tag(), int(llr_clip) * steps_per_nat);
    }
    static HWY_INLINE sizes size_of(vector input)
    {
        return hn::BitCast(size_tag(), hn::Abs(input));
    }
    HWY_INLINE vector message_of(sizes size) const { return weigh(less(size, d_offset)); }
    static HWY_INLINE vector negate_if(vector sign, vector x)
    {
        return hn::IfNegativeThenElse(sign, hn::Neg(x), x);
    }

private:
    static HWY_INLINE sizes less(sizes x, sizes y)
    {
        if constexpr (widened)
            return hn::Max(x, y) - y;
        else
            return hn::SaturatedSub(x, y);
    }

    static HWY_INLINE vector saturate(vector x)
    {
        return hn::Clamp(x, hn::Set(tag(), -certain - 1), hn::Set(tag(), certain));
    }

    /// (size * w_msg + rounding) >> weight_bits, by the products that CPUs have.
    HWY_INLINE vector weigh(sizes size) const
    {
        if constexpr (widened) {
            const sizes product = size * d_w_msg + hn::Set(size_tag(), rounding);
            return hn::BitCast(tag(), hn::ShiftRight<weight_bits>(product));
        } else if constexpr (in_bytes) {
            const hn::Repartition<std::uint16_t, tag> pair_tag;
            const auto pairs = hn::BitCast(pair_tag, size);
            const auto weights = hn::BitCast(pair_tag, d_w_msg);
            const auto low = hn::Set(pair_tag, 0xFF);
            const auto half = hn::Set(pair_tag, 2 * rounding);
            const auto even = (pairs & low) * hn::ShiftLeft<1>(weights & low) + half;
            const auto odd =
                hn::ShiftRight<8>(pairs) * hn::ShiftLeft<1>(hn::ShiftRight<8>(weights)) +
                half;
            return hn::BitCast(tag(), hn::ShiftRight<8>(even) | hn::AndNot(low, odd));
        } else {
            return hn::MulHigh(hn::BitCast(tag(), hn::ShiftLeft<16 - weight_bits>(size)),
                               hn::BitCast(tag(), d_w_msg));
        }
    }

    sizes d_w_msg, d_offset;
    hn::Mask<tag> d_kept;
};

/// Whether 16 bits hold every w_msg that the model can ask for.
inline bool suits_fixed_format(const model& decoder)
{
    const double w_msg =
        decoder.w_msg.values[0] *
        (decoder.pan.w_msg ? parameter_adapter::weight_range : 1) *
        (decoder.frame_pan ? frame_network::weights_of({ 1, 1 }).w_msg : 1);
    return decoder.allows_integers() && w_msg >= 0 && w_msg * 2048 < INT16_MAX;
}

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
