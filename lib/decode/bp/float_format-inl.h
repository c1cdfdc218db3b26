// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_FLOAT_FORMAT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_FLOAT_FORMAT_INL_H
#undef WBP_FLOAT_FORMAT_INL_H
#else
#define WBP_FLOAT_FORMAT_INL_H
#endif

#include "decode/frame_layout.h"
#include "decode/simd_math-inl.h"

#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// A number format is one iteration's weights for each lane, and the arithmetic that
/// applies them. This one serves every model. It stores messages without their weights,
/// which may change from one iteration to the next.
template <bool Damped, bool PerEdge>
class float_format
{
public:
    using value = float;
    static constexpr bool damped = Damped;
    static constexpr float bits_per_step = 1;
    /// An input so certain that it changes nothing.
    static constexpr float certain = 1e30F;

    /// What the frame in each lane brings with it.
    struct lane_points {
        HWY_ALIGN float msg_scale[float_lanes], ch_scale[float_lanes], gamma[float_lanes];

        void set(int lane, const model& /*decoder*/, const operating_point& point)
        {
            msg_scale[lane] = point.msg_scale;
            ch_scale[lane] = point.ch_scale;
            gamma[lane] = point.gamma;
        }
    };

    /// Turns a frame's soft values into what channel() takes.
    struct converter {
        converter(const model& /*decoder*/, const operating_point& /*point*/) {}

        template <class Tag>
        HWY_INLINE void operator()(Tag tag, const float* soft, float* to) const
        {
            hn::Store(hn::Load(tag, soft), tag, to);
        }
    };

    /// A lane that is not `kept` has a new frame, and gives its stale messages no weight,
    /// which saves clearing them. Tables of edge weights go by the age of lane 0.
    HWY_INLINE float_format(const model& decoder,
                            const lane_points& points,
                            hn::Mask<float_tag> kept,
                            int first_iteration,
                            const std::int32_t* ages)
        : d_w_msg(load(points.msg_scale) * shared(decoder.w_msg, first_iteration, ages)),
          d_w_ch(load(points.ch_scale) * shared(decoder.w_ch, first_iteration, ages)),
          d_w_old(hn::IfThenElseZero(kept, d_w_msg)),
          d_old_share(hn::IfThenElseZero(kept, load(points.gamma))),
          d_new_share(splat(1) - load(points.gamma)),
          d_offset(splat(decoder.offset * bits_per_nat)),
          d_edge_weights(decoder.w_msg.row(first_iteration + ages[0])),
          d_bit_weights(decoder.w_ch.row(first_iteration + ages[0]))
    {
    }

    // A bit's total, from the channel and the sum of its messages.

    HWY_INLINE floats channel(floats input, int v) const
    {
        return PerEdge ? d_w_ch * input * splat(d_bit_weights[v]) : d_w_ch * input;
    }
    static HWY_INLINE floats empty_sum(floats /*channel*/) { return splat(0); }
    HWY_INLINE floats add(floats sum, floats message, int e) const
    {
        return PerEdge ? hn::MulAdd(splat(d_edge_weights[e]), message, sum)
                       : message + sum;
    }
    HWY_INLINE floats total(floats channel, floats sum) const
    {
        return hn::MulAdd(d_w_msg, sum, channel);
    }

    // One message, out of a total and into it.

    HWY_INLINE floats without(floats total, floats old_message, int e) const
    {
        return hn::NegMulAdd(on_edge(d_w_old, e), old_message, total);
    }
    HWY_INLINE floats with(floats rest, floats& message, int e) const
    {
        return hn::MulAdd(on_edge(d_w_msg, e), message, rest);
    }
    HWY_INLINE floats damp(floats old_message, floats update) const
    {
        return hn::MulAdd(d_old_share, old_message, d_new_share * update);
    }

    // For min-sum.

    static HWY_INLINE floats clip() { return splat(soft_clip); }
    static HWY_INLINE floats size_of(floats input) { return hn::Abs(input); }
    HWY_INLINE floats message_of(floats size) const
    {
        return hn::Max(size - d_offset, splat(0));
    }
    static HWY_INLINE floats negate_if(floats sign, floats x)
    {
        return with_sign_of(x, sign);
    }

private:
    /// Each lane's entry in a table that has one for each iteration.
    static HWY_INLINE floats shared(const weight_table& table,
                                    int first_iteration,
                                    const std::int32_t* ages)
    {
        if (PerEdge || table.iterations == 1)
            return splat(PerEdge ? 1 : table.values[0]);
        const int_tag tag;
        const auto t = hn::Load(tag, ages) + hn::Set(tag, first_iteration);
        return hn::GatherIndex(float_tag(),
                               table.values.data(),
                               hn::Min(t, hn::Set(tag, table.iterations - 1)));
    }

    HWY_INLINE floats on_edge(floats weight, int e) const
    {
        return PerEdge ? weight * splat(d_edge_weights[e]) : weight;
    }

    floats d_w_msg, d_w_ch, d_w_old, d_old_share, d_new_share, d_offset;
    const float *d_edge_weights, *d_bit_weights;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
