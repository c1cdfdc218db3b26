// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_FRAME_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_FRAME_LANES_INL_H
#undef WBP_FRAME_LANES_INL_H
#else
#define WBP_FRAME_LANES_INL_H
#endif

#include "decode/bp_kernel.h"
#include "decode/check_rules-inl.h"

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
        d_points[lane] = job.point;
    }

    void iterate(int first_iteration, const std::int32_t* age, std::uint32_t active)
    {
        d_iteration = first_iteration + age[__builtin_ctz(active)];
        set_lane_weights(first_iteration, age);
        if (PerEdge && d_model.structure.per_iteration())
            reweigh_messages();
        const floats w_old = load(d_w_old);
        for (int v = 0; v < d_h.columns(); ++v) {
            store(marginal(v, w_old), total(v));
            store(splat(0), sum(v));
        }
        update_checks();
    }

    void decide(std::uint32_t* decisions)
    {
        const floats w_msg = load(d_w_msg);
        for (int v = 0, columns = d_h.columns(); v < columns; ++v) {
            const floats output = marginal(v, w_msg);
            store(output, total(v));
            decisions[v] = negative_lanes(output);
        }
    }

    void read_soft(int lane, float* soft)
    {
        for (int v = 0; v < d_h.columns(); ++v)
            soft[v] = total(v)[lane];
    }

private:
    struct row_edges {
        floats w_old, old_share, new_share;
        float *variables, *to_variable, *to_check;
        const std::uint32_t* offsets;
        const float* weights;

        HWY_INLINE floats clip(int /*i*/) const { return splat(soft_clip); }

        HWY_INLINE floats input(int i) const
        {
            const floats w = PerEdge ? hn::Mul(w_old, splat(weights[i])) : w_old;
            const floats update = hn::NegMulAdd(
                w, load(to_variable + i * count), load(variables + offsets[i]));
            return Damped ? damp(update, old_share, new_share, to_check + i * count)
                          : update;
        }

        HWY_INLINE void output(int i, floats message) const
        {
            if (Damped)
                message = damp(message, old_share, new_share, to_variable + i * count);
            else
                store(message, to_variable + i * count);
            float* sum = variables + offsets[i] + count;
            store(PerEdge ? hn::MulAdd(splat(weights[i]), message, load(sum))
                          : hn::Add(message, load(sum)),
                  sum);
        }
    };

    float* total(int v) { return &d_variables[std::size_t(2 * count) * v]; }
    float* sum(int v) { return total(v) + count; }

    HWY_INLINE floats marginal(int v, floats w_msg)
    {
        floats channel = hn::Mul(load(d_w_ch), load(&d_channel[std::size_t(count) * v]));
        if (PerEdge)
            channel = hn::Mul(channel, splat(d_model.w_ch.row(d_iteration)[v]));
        return hn::MulAdd(w_msg, load(sum(v)), channel);
    }

    /// A new frame gives its lane's stale messages no weight, which saves clearing them.
    void set_lane_weights(int first_iteration, const std::int32_t* age)
    {
        for (int lane = 0; lane < count; ++lane) {
            const operating_point& point = d_points[lane];
            const int t = first_iteration + age[lane];
            const float kept = age[lane] == 0 ? 0 : 1;
            d_w_msg[lane] = point.msg_scale * (PerEdge ? 1 : *d_model.w_msg.row(t));
            d_w_ch[lane] = point.ch_scale * (PerEdge ? 1 : *d_model.w_ch.row(t));
            d_w_old[lane] = kept * d_w_msg[lane];
            d_old_share[lane] = kept * point.gamma;
            d_new_share[lane] = 1 - point.gamma;
        }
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
        row_edges edges{ load(d_w_old),        load(d_old_share),
                         load(d_new_share),    d_variables.data(),
                         d_to_variable.data(), d_to_check.data(),
                         d_offsets.data(),     d_model.w_msg.row(d_iteration) };
        for (int row = 0, rows = d_h.rows(); row < rows; ++row) {
            const int degree = d_h.row(row).size();
            Rule::update(degree, splat(doubt_of(degree)), edges, d_scratch.data());
            edges.to_variable += degree * count;
            edges.to_check += Damped ? degree * count : 0;
            edges.offsets += degree;
            edges.weights += PerEdge ? degree : 0;
        }
    }

    HWY_ALIGN float d_w_msg[count], d_w_ch[count], d_w_old[count];
    HWY_ALIGN float d_old_share[count], d_new_share[count];
    operating_point d_points[count];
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
