// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_FIXED_POINT_CHECK_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_FIXED_POINT_CHECK_LANES_INL_H
#undef WBP_FIXED_POINT_CHECK_LANES_INL_H
#else
#define WBP_FIXED_POINT_CHECK_LANES_INL_H
#endif

#include "decode/bp/bp_kernel.h"
#include "decode/bp/fixed_point-inl.h"
#include "decode/bp/lone_frame_graph.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// fixed_point_lanes' arithmetic for one frame, with a check in each lane. Its lanes have
/// 32 bits, because no CPU gathers 16.
class fixed_point_check_lanes : fixed_point
{
public:
    static constexpr float batch_edge_cost = 0.9F;

    fixed_point_check_lanes(const model& decoder, const lone_frame_graph& graph)
        : d_model(decoder),
          d_graph(graph),
          d_output(padded_size(decoder.code->h().columns())),
          d_channel(d_output.size()),
          d_totals(d_output.size() + 1),
          d_messages(graph.slot_columns.size() + 1)
    {
        // Padding is an input so certain that it changes nothing.
        d_totals.back() = 1 << 20;
    }

    void iterate(const bp_job& job, int /*t*/, bool first)
    {
        if (first) {
            const float weight = channel_weight(d_model, job.point);
            for (std::size_t v = 0; v < d_channel.size(); v += float_lanes) {
                put(quantise(job.input + v, weight), &d_channel[v]);
                put(get(&d_channel[v]), &d_totals[v]);
            }
            std::fill(d_messages.begin(), d_messages.end(), 0);
        }
        update_checks(hn::Set(tag, message_weight(d_model, job.point)));
        sum_messages();
    }

    const float* output() const { return d_output.data(); }

private:
    using ints = hn::Vec<int_tag>;
    static constexpr int_tag tag{};

    static HWY_INLINE ints get(const std::int32_t* from) { return hn::Load(tag, from); }
    static HWY_INLINE void put(ints x, std::int32_t* to) { hn::Store(x, tag, to); }

    void update_checks(ints w_msg)
    {
        const std::int32_t* columns = d_graph.slot_columns.data();
        const std::int32_t* totals = d_totals.data();
        std::int32_t* messages = d_messages.data();
        for (const int degree : d_graph.check_group_degrees) {
            const int slots = degree * float_lanes;
            ints least = hn::Set(tag, clip);
            ints second = least;
            ints signs = hn::Zero(tag);
            for (int at = 0; at < slots; at += float_lanes) {
                const ints input = hn::Sub(
                    hn::GatherIndex(tag, totals, get(columns + at)), get(messages + at));
                put(input, messages + at);
                signs = hn::Xor(signs, input);
                second = hn::Min(second, hn::Max(least, hn::Abs(input)));
                least = hn::Min(least, hn::Abs(input));
            }
            const ints usual = hn::ShiftRight<weight_bits>(hn::Mul(least, w_msg));
            const ints for_least = hn::ShiftRight<weight_bits>(hn::Mul(second, w_msg));
            for (int at = 0; at < slots; at += float_lanes) {
                const ints input = get(messages + at);
                const ints size =
                    hn::IfThenElse(hn::Eq(hn::Abs(input), least), for_least, usual);
                put(negate_if(hn::Xor(signs, input), size), messages + at);
            }
            columns += slots;
            messages += slots;
        }
    }

    void sum_messages()
    {
        const std::int32_t* slots = d_graph.bit_slots.data();
        std::size_t v = 0;
        for (const int degree : d_graph.bit_group_degrees) {
            ints total = get(&d_channel[v]);
            for (int i = 0; i < degree; ++i, slots += float_lanes) {
                total =
                    hn::Add(total, hn::GatherIndex(tag, d_messages.data(), get(slots)));
                total =
                    hn::Clamp(total, hn::Set(tag, INT16_MIN), hn::Set(tag, INT16_MAX));
            }
            put(total, &d_totals[v]);
            store(hn::Mul(hn::ConvertTo(float_tag(), total), splat(1 / steps_per_bit)),
                  &d_output[v]);
            v += float_lanes;
        }
    }

    const model& d_model;
    const lone_frame_graph& d_graph;
    aligned_vector<float> d_output;
    aligned_vector<std::int32_t> d_channel, d_totals, d_messages;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
