// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_FIXED_POINT_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_FIXED_POINT_LANES_INL_H
#undef WBP_FIXED_POINT_LANES_INL_H
#else
#define WBP_FIXED_POINT_LANES_INL_H
#endif

#include "decode/bp/bp_kernel.h"
#include "decode/bp/fixed_point-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Min-sum in 16 bits, with one frame in each lane.
class fixed_point_lanes : fixed_point
{
public:
    static constexpr int count = HWY_LANES(std::int16_t);

    explicit fixed_point_lanes(const model& decoder)
        : d_model(decoder),
          d_h(decoder.code->h()),
          d_quantised(padded_size(d_h.columns())),
          d_channel(std::size_t(d_h.columns()) * count),
          d_variables(2 * d_channel.size()),
          d_to_variable(std::size_t(d_h.edges()) * count),
          d_scratch(std::size_t(largest_check(d_h)) * 2 * count)
    {
        for (const int v : d_h.edge_column())
            d_offsets.push_back(2 * count * v);
    }

    void admit(int lane, const bp_job& job)
    {
        const int columns = d_h.columns();
        const hn::Rebind<std::int16_t, int_tag> narrow;
        const float weight = channel_weight(d_model, job.point);
        std::int16_t* HWY_RESTRICT quantised = d_quantised.data();
        for (int v = 0; v < columns; v += float_lanes)
            hn::Store(hn::DemoteTo(narrow, quantise(job.input + v, weight)),
                      narrow,
                      quantised + v);
        std::int16_t* HWY_RESTRICT channel = &d_channel[lane];
#pragma GCC unroll 8
        for (int v = 0; v < columns; ++v)
            channel[v * count] = quantised[v];
        d_w_msg[lane] = message_weight(d_model, job.point);
        d_kept[lane] = 0;
    }

    void iterate(int /*first_iteration*/,
                 const std::int32_t* /*age*/,
                 std::uint32_t /*active*/)
    {
        const shorts kept = get(d_kept);
        const std::int16_t* channel = d_channel.data();
        std::int16_t* variable = d_variables.data();
        for (int v = d_h.columns(); v > 0; --v, channel += count, variable += 2 * count) {
            put(hn::IfVecThenElse(kept, get(variable + count), get(channel)), variable);
            put(get(channel), variable + count);
        }
        update_checks();
        put(hn::Set(tag, -1), d_kept);
    }

    void decide(std::uint32_t* decisions) const
    {
        const std::int16_t* output = &d_variables[count];
        for (int v = 0, columns = d_h.columns(); v < columns; ++v, output += 2 * count)
            decisions[v] = lane_bits(tag, hn::Lt(get(output), hn::Zero(tag)));
    }

    void read_soft(int lane, float* soft) const
    {
        for (int v = 0; v < d_h.columns(); ++v)
            soft[v] =
                d_variables[std::size_t(2 * v + 1) * count + lane] * (1 / steps_per_bit);
    }

private:
    using short_tag = hn::ScalableTag<std::int16_t>;
    using shorts = hn::Vec<short_tag>;
    static constexpr short_tag tag{};
    static constexpr hn::RebindToUnsigned<short_tag> unsigned_tag{};

    static HWY_INLINE shorts get(const std::int16_t* from) { return hn::Load(tag, from); }
    static HWY_INLINE void put(shorts x, std::int16_t* to) { hn::Store(x, tag, to); }

    HWY_NOINLINE void update_checks()
    {
        const shorts kept = get(d_kept);
        const shorts w_msg = get(d_w_msg);
        std::int16_t* const variables = d_variables.data();
        std::int16_t* const scratch = d_scratch.data();
        std::int16_t* messages = d_to_variable.data();
        const std::uint32_t* offsets = d_offsets.data();
        for (int row = 0, rows = d_h.rows(); row < rows; ++row) {
            const int degree = d_h.row(row).size();
            // Unsigned, because -32768 has no signed magnitude.
            auto least = hn::Set(unsigned_tag, clip);
            auto second = least;
            shorts signs = hn::Zero(tag);
#pragma GCC unroll 2
            for (int i = 0; i < degree; ++i) {
                const shorts input =
                    hn::SaturatedSub(get(variables + offsets[i]),
                                     hn::And(kept, get(messages + i * count)));
                const auto size = hn::BitCast(unsigned_tag, hn::Abs(input));
                put(input, scratch + 2 * i * count);
                put(hn::BitCast(tag, size), scratch + (2 * i + 1) * count);
                signs = hn::Xor(signs, input);
                second = hn::Min(second, hn::Max(least, size));
                least = hn::Min(least, size);
            }
            const shorts usual = weigh(hn::BitCast(tag, least), w_msg, signs);
            const shorts for_least = weigh(hn::BitCast(tag, second), w_msg, signs);
#pragma GCC unroll 2
            for (int i = 0; i < degree; ++i) {
                const auto is_least =
                    hn::Eq(get(scratch + (2 * i + 1) * count), hn::BitCast(tag, least));
                const shorts message =
                    negate_if(get(scratch + 2 * i * count),
                              hn::IfThenElse(is_least, for_least, usual));
                put(message, messages + i * count);
                std::int16_t* sum = variables + offsets[i] + count;
                put(hn::SaturatedAdd(get(sum), message), sum);
            }
            messages += degree * count;
            offsets += degree;
        }
    }

    static HWY_INLINE shorts weigh(shorts size, shorts weight, shorts sign)
    {
        return negate_if(sign, hn::MulHigh(hn::ShiftLeft<headroom>(size), weight));
    }

    HWY_ALIGN std::int16_t d_w_msg[count] = {};
    HWY_ALIGN std::int16_t
        d_kept[count] = {}; ///< 0 where a new frame ignores old messages
    const model& d_model;
    const sparse_matrix& d_h;
    aligned_vector<std::int16_t> d_quantised, d_channel;
    aligned_vector<std::int16_t> d_variables; ///< each bit's old total, then its new one
    aligned_vector<std::int16_t> d_to_variable, d_scratch;
    std::vector<std::uint32_t> d_offsets; ///< of each edge's bit in d_variables
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
