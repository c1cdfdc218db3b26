// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_FRAME_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_FRAME_LANES_INL_H
#undef WBP_FRAME_LANES_INL_H
#else
#define WBP_FRAME_LANES_INL_H
#endif

#include "decode/bp/bp_kernel.h"
#include "decode/bp/check_rules-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Belief propagation in floats, with one frame in each lane.
template <class Rule, bool Damped, bool PerEdge>
class frame_lanes
{
public:
    static constexpr int count = float_lanes;

    explicit frame_lanes(const model& decoder)
        : d_model(decoder),
          d_h(decoder.code->h()),
          d_channel(std::size_t(d_h.columns()) * count),
          d_variables(2 * d_channel.size()),
          d_to_variable(std::size_t(d_h.edges()) * count),
          d_to_check(Damped ? d_to_variable.size() : 0),
          d_scratch(std::size_t(largest_check(d_h)) * scratch_per_edge)
    {
        for (const int v : d_h.edge_column())
            d_offsets.push_back(2 * count * v);
    }

    void admit(int lane, const bp_job& job)
    {
        float* HWY_RESTRICT channel = &d_channel[lane];
#pragma GCC unroll 4
        for (int v = 0, columns = d_h.columns(); v < columns; ++v)
            channel[v * count] = job.input[v];
        d_msg_scale[lane] = job.point.msg_scale;
        d_ch_scale[lane] = job.point.ch_scale;
        d_gamma[lane] = job.point.gamma;
    }

    void iterate(int first_iteration, const std::int32_t* age, std::uint32_t active)
    {
        d_iteration = first_iteration + age[__builtin_ctz(active)];
        set_lane_weights(first_iteration, age);
        if (PerEdge && d_model.structure.per_iteration())
            reweigh_messages();
        for_each_marginal(load(d_w_old),
                          [](int /*v*/, floats marginal, float* total) HWY_ATTR {
                              store(marginal, total);
                              store(splat(0), total + count);
                          });
        update_checks();
    }

    void decide(std::uint32_t* decisions)
    {
        for_each_marginal(load(d_w_msg),
                          [decisions](int v, floats marginal, float* total) HWY_ATTR {
                              store(marginal, total);
                              decisions[v] = negative_lanes(marginal);
                          });
    }

    void read_soft(int lane, float* soft)
    {
        for (int v = 0; v < d_h.columns(); ++v)
            soft[v] = total(v)[lane];
    }

private:
    struct row_edges {
        floats w_old, old_share, new_share;
        float *totals, *sums, *to_variable, *to_check;
        const std::uint32_t* offsets;
        const float* weights;

        HWY_INLINE floats clip(int /*i*/) const { return splat(soft_clip); }

        HWY_INLINE floats input(int i) const
        {
            const floats w = PerEdge ? hn::Mul(w_old, splat(weights[i])) : w_old;
            const floats update = hn::NegMulAdd(
                w, load(to_variable + i * count), load(totals + offsets[i]));
            return Damped ? damp(update, old_share, new_share, to_check + i * count)
                          : update;
        }

        HWY_INLINE void output(int i, floats message) const
        {
            if (Damped)
                message = damp(message, old_share, new_share, to_variable + i * count);
            else
                store(message, to_variable + i * count);
            float* sum = sums + offsets[i];
            store(PerEdge ? hn::MulAdd(splat(weights[i]), message, load(sum))
                          : hn::Add(message, load(sum)),
                  sum);
        }
    };

    float* total(int v) { return &d_variables[std::size_t(2 * count) * v]; }
    float* sum(int v) { return total(v) + count; }

    template <class Use>
    HWY_INLINE void for_each_marginal(floats w_msg, const Use& use)
    {
        const floats w_ch = load(d_w_ch);
        const float* weights = d_model.w_ch.row(d_iteration);
        const float* input = d_channel.data();
        float* variable = d_variables.data();
#pragma GCC unroll 2
        for (int v = 0, columns = d_h.columns(); v < columns; ++v) {
            floats channel = hn::Mul(w_ch, load(input));
            if (PerEdge)
                channel = hn::Mul(channel, splat(weights[v]));
            use(v, hn::MulAdd(w_msg, load(variable + count), channel), variable);
            input += count;
            variable += 2 * count;
        }
    }

    /// Each lane's entry in a table that has one for each iteration.
    static HWY_INLINE floats lane_weights(const weight_table& table, hn::Vec<int_tag> t)
    {
        if (PerEdge)
            return splat(1);
        return hn::GatherIndex(float_tag(),
                               table.values.data(),
                               hn::Min(t, hn::Set(int_tag(), table.iterations - 1)));
    }

    /// A new frame gives its lane's stale messages no weight, which saves clearing them.
    void set_lane_weights(int first_iteration, const std::int32_t* ages)
    {
        const int_tag tag;
        const auto age = hn::LoadU(tag, ages);
        const auto t = hn::Add(age, hn::Set(tag, first_iteration));
        const floats kept = hn::Min(hn::ConvertTo(float_tag(), age), splat(1));
        const floats w_msg = hn::Mul(load(d_msg_scale), lane_weights(d_model.w_msg, t));
        store(w_msg, d_w_msg);
        store(hn::Mul(load(d_ch_scale), lane_weights(d_model.w_ch, t)), d_w_ch);
        store(hn::Mul(kept, w_msg), d_w_old);
        store(hn::Mul(kept, load(d_gamma)), d_old_share);
    }

    void reweigh_messages()
    {
        const float* weights = d_model.w_msg.row(d_iteration);
        for (int v = 0; v < d_h.columns(); ++v)
            store(splat(0), sum(v));
        for (int e = 0; e < d_h.edges(); ++e) {
            float* to = sum(d_h.edge_column()[e]);
            const floats message = load(&d_to_variable[std::size_t(count) * e]);
            store(hn::MulAdd(splat(weights[e]), message, load(to)), to);
        }
    }

    HWY_NOINLINE void update_checks()
    {
        row_edges edges{ load(d_w_old),
                         load(d_old_share),
                         hn::Sub(splat(1), load(d_gamma)),
                         total(0),
                         sum(0),
                         d_to_variable.data(),
                         d_to_check.data(),
                         d_offsets.data(),
                         d_model.w_msg.row(d_iteration) };
        for (int row = 0, rows = d_h.rows(); row < rows; ++row) {
            const int degree = d_h.row(row).size();
            Rule::update(degree, edges, d_scratch.data());
            edges.to_variable += degree * count;
            edges.to_check += Damped ? degree * count : 0;
            edges.offsets += degree;
            edges.weights += PerEdge ? degree : 0;
        }
    }

    HWY_ALIGN float d_msg_scale[count] = {}, d_ch_scale[count] = {}, d_gamma[count] = {};
    HWY_ALIGN float d_w_msg[count], d_w_ch[count], d_w_old[count], d_old_share[count];
    const model& d_model;
    const sparse_matrix& d_h;
    int d_iteration = 0;
    aligned_vector<float> d_channel;
    aligned_vector<float> d_variables; ///< each bit's total, then its sum of new messages
    aligned_vector<float> d_to_variable, d_to_check, d_scratch;
    std::vector<std::uint32_t> d_offsets; ///< of each edge's bit in d_variables
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
