// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_CHECK_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_CHECK_LANES_INL_H
#undef WBP_CHECK_LANES_INL_H
#else
#define WBP_CHECK_LANES_INL_H
#endif

#include "decode/bp/bp_kernel.h"
#include "decode/bp/check_rules-inl.h"
#include "decode/bp/lone_frame_graph.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// frame_lanes' arithmetic for one frame, with a check in each lane. For SS and RNN-SS.
template <class Rule, bool Damped>
class check_lanes
{
public:
    static constexpr float batch_edge_cost = 1.7F;

    check_lanes(const model& decoder, const lone_frame_graph& graph)
        : d_model(decoder),
          d_graph(graph),
          d_columns(decoder.code->h().columns()),
          d_totals(padded_size(d_columns) + 1),
          d_sums(padded_size(d_columns)),
          d_to_variable(graph.slot_columns.size() + 1),
          d_to_check(Damped ? graph.slot_columns.size() : 0),
          d_scratch(std::size_t(graph.largest_group_degree()) * scratch_per_edge)
    {
        d_totals.back() = padding;
    }

    void iterate(const bp_job& job, int t, bool first)
    {
        const float w_msg = job.point.msg_scale * *d_model.w_msg.row(t);
        const float w_ch = job.point.ch_scale * *d_model.w_ch.row(t);
        const float kept = first ? 0 : 1;
        marginalise(job, w_ch, kept * w_msg);
        update_checks(kept * w_msg, kept * job.point.gamma, 1 - job.point.gamma);
        sum_messages();
        marginalise(job, w_ch, w_msg);
    }

    const float* output() const { return d_totals.data(); }

private:
    /// An input so certain that it changes nothing.
    static constexpr float padding = 1e30F;

    struct group_edges {
        floats w_old, old_share, new_share;
        hn::Vec<int_tag> degrees;
        const float* totals;
        const std::int32_t* columns;
        float *to_variable, *to_check;
        int frame_size;

        HWY_INLINE floats clip(int i) const
        {
            const auto present = hn::Gt(degrees, hn::Set(int_tag(), i));
            return hn::IfThenElse(
                hn::RebindMask(float_tag(), present), splat(soft_clip), splat(127));
        }

        /// Shuffles are much quicker than a gather, where a few vectors hold the frame.
        HWY_INLINE floats totals_of(const std::int32_t* indices) const
        {
            if (frame_size > 4 * float_lanes)
                return gather(totals, indices);
            const float_tag tag;
            const auto v = hn::Load(int_tag(), indices);
            const auto lanes =
                hn::IndicesFromVec(tag, hn::And(v, hn::Set(int_tag(), float_lanes - 1)));
            floats total = splat(padding);
#pragma GCC unroll 4
            for (int first = 3 * float_lanes; first >= 0; first -= float_lanes) {
                const auto below = hn::Lt(v, hn::Set(int_tag(), first + float_lanes));
                if (first < frame_size)
                    total =
                        hn::IfThenElse(hn::RebindMask(tag, below),
                                       hn::TableLookupLanes(load(totals + first), lanes),
                                       total);
            }
            return total;
        }

        HWY_INLINE floats input(int i) const
        {
            const int at = i * float_lanes;
            const floats update =
                hn::NegMulAdd(w_old, load(to_variable + at), totals_of(columns + at));
            return Damped ? damp(update, old_share, new_share, to_check + at) : update;
        }

        HWY_INLINE void output(int i, floats message) const
        {
            if (Damped)
                damp(message, old_share, new_share, to_variable + i * float_lanes);
            else
                store(message, to_variable + i * float_lanes);
        }
    };

    static HWY_INLINE floats gather(const float* from, const std::int32_t* indices)
    {
        return hn::GatherIndex(float_tag(), from, hn::Load(int_tag(), indices));
    }

    void marginalise(const bp_job& job, float w_ch, float w_msg)
    {
        for (int v = 0; v < d_columns; v += float_lanes) {
            const floats channel = hn::Mul(splat(w_ch), load(job.input + v));
            store(hn::MulAdd(splat(w_msg), load(&d_sums[v]), channel), &d_totals[v]);
        }
    }

    void update_checks(float w_old, float old_share, float new_share)
    {
        group_edges edges{
            splat(w_old),         splat(old_share),  splat(new_share),
            hn::Zero(int_tag()),  d_totals.data(),   d_graph.slot_columns.data(),
            d_to_variable.data(), d_to_check.data(), d_columns
        };
        std::size_t lane = 0;
        for (const int degree : d_graph.check_group_degrees) {
            edges.degrees = hn::LoadU(int_tag(), &d_graph.check_degrees[lane]);
            Rule::update(degree, edges, d_scratch.data());
            const int slots = degree * float_lanes;
            lane += float_lanes;
            edges.columns += slots;
            edges.to_variable += slots;
            edges.to_check += Damped ? slots : 0;
        }
    }

    void sum_messages()
    {
        const std::int32_t* slots = d_graph.bit_slots.data();
        float* sums = d_sums.data();
        for (const int degree : d_graph.bit_group_degrees) {
            floats sum = splat(0);
            for (int i = 0; i < degree; ++i, slots += float_lanes)
                sum = hn::Add(gather(d_to_variable.data(), slots), sum);
            store(sum, sums);
            sums += float_lanes;
        }
    }

    const model& d_model;
    const lone_frame_graph& d_graph;
    int d_columns;
    aligned_vector<float> d_totals, d_sums, d_to_variable, d_to_check, d_scratch;
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
