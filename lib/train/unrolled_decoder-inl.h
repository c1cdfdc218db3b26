// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_UNROLLED_DECODER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_UNROLLED_DECODER_INL_H
#undef WBP_UNROLLED_DECODER_INL_H
#else
#define WBP_UNROLLED_DECODER_INL_H
#endif

#include "train/check_gradients-inl.h"
#include "train/tape-inl.h"

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE::training
{

/// The paper's decoder with every iteration kept on a tape, and its adjoint.
/// A variable named by_x is the loss's gradient by x.
template <class Rule, bool Damped>
class unrolled_decoder
{
public:
    unrolled_decoder(const model& trained, tape& memory)
        : d_model(trained),
          d_h(trained.code->h()),
          d_structure(trained.structure),
          d_tape(memory)
    {
    }

    /// From the tape's channel LLRs and operating points to its outputs.
    void forward()
    {
        const floats beta = d_tape.beta.get();
        for (int stage = 0; stage < d_structure.stages(); ++stage) {
            for_each_bit(stage, [&](int i, int bit) HWY_ATTR {
                const floats llr = d_tape.channel[bit].get();
                const floats last = stage == 0 ? llr : d_tape.carried[bit].get();
                d_tape.inputs(stage)[i].set(hn::MulAdd(beta, llr - last, last));
                d_tape.mixing_slopes(stage)[i].set(llr - last);
            });
            const int end = (stage + 1) * d_structure.iterations;
            for (int t = stage * d_structure.iterations; t < end; ++t)
                iterate(t);
            for_each_bit(stage, [&](int i, int bit) {
                d_tape.carried[bit] = d_tape.outputs(end - 1)[i];
            });
        }
    }

    /// From gradients by the outputs, in their place on the tape, to those by the
    /// weights.
    void backward()
    {
        clear(d_tape.carried, d_h.columns());
        for (int stage = d_structure.stages() - 1; stage >= 0; --stage) {
            const int last = (stage + 1) * d_structure.iterations - 1;
            for_each_bit(stage, [&](int i, int bit) HWY_ATTR {
                d_tape.outputs(last)[i].add(splat(1) - d_tape.beta.get(),
                                            d_tape.carried[bit].get());
            });
            clear(d_tape.by_input, d_h.columns());
            clear(d_tape.by_to_variable, d_h.edges());
            clear(d_tape.by_to_check, d_h.edges());
            for (int t = last; t >= stage * d_structure.iterations; --t) {
                reverse_checks(t);
                reverse_variables(t);
            }
            for_each_bit(stage, [&](int i, int bit) HWY_ATTR {
                d_tape.carried[bit] = d_tape.by_input[i];
                d_tape.by_beta.add(d_tape.by_input[i].get(),
                                   d_tape.mixing_slopes(stage)[i].get());
            });
        }
    }

private:
    /// One iteration's row of a weight table, scaled for each lane, with its gradient.
    struct weight_row {
        const float* values;
        cell* gradients;
        int index_mask;
        floats scale;

        HWY_INLINE floats at(int i) const
        {
            return splat(values[i & index_mask]) * scale;
        }
        HWY_INLINE cell& gradient(int i) const { return gradients[i & index_mask]; }
    };

    weight_row
    row_of(const weight_table& table, cell* gradients, const cell& scale, int t) const
    {
        return { table.row(t),
                 gradients + (table.row(t) - table.values.data()),
                 table.width == 1 ? 0 : -1,
                 scale.get() };
    }
    weight_row w_msg(int t) const
    {
        return row_of(d_model.w_msg, d_tape.by_w_msg, d_tape.msg_scale, t);
    }
    weight_row w_ch(int t) const
    {
        return row_of(d_model.w_ch, d_tape.by_w_ch, d_tape.ch_scale, t);
    }

    bool starts_stage(int t) const { return t % d_structure.iterations == 0; }
    const cell* input_of(int t) const
    {
        return d_tape.inputs(t / d_structure.iterations);
    }
    const edge_record* edges_before(int t) const
    {
        return starts_stage(t) ? d_tape.silence : d_tape.edges(t - 1);
    }

    /// Calls visit(i, bit): this stage's decoder sees the code's `bit` as its input i.
    template <class Visit>
    HWY_INLINE void for_each_bit(int stage, const Visit& visit) const
    {
        const auto& permutations = d_structure.permutations;
        for (int i = 0; i < d_h.columns(); ++i)
            visit(i, permutations.empty() ? i : permutations[stage][i]);
    }

    /// Equation (6) with the weights of iteration t; `edges` is null for zero messages.
    void marginalise(int t, const edge_record* edges, cell* totals) const
    {
        const weight_row msg = w_msg(t), ch = w_ch(t);
        const cell* input = input_of(t);
        const int* column = d_h.edge_column().data();
        for (int v = 0, n = d_h.columns(); v < n; ++v)
            totals[v].set(ch.at(v) * input[v].get());
        for (int e = 0, count = edges ? d_h.edges() : 0; e < count; ++e)
            totals[column[e]].add(msg.at(e), edges[e].to_variable.get());
    }

    void iterate(int t)
    {
        const edge_record* old = edges_before(t);
        edge_record* now = d_tape.edges(t);
        const cell* totals = d_tape.totals;
        if (starts_stage(t) || d_structure.per_iteration())
            marginalise(t, starts_stage(t) ? nullptr : old, d_tape.totals);
        else
            totals = d_tape.outputs(t - 1);

        const weight_row msg = w_msg(t);
        const floats gamma = d_tape.gamma.get();
        const int* column = d_h.edge_column().data();
        edge_scratch* work = d_tape.check;
        const auto damp = [&](const cell& before, floats update) HWY_ATTR {
            return Damped ? hn::MulAdd(gamma, before.get() - update, update) : update;
        };
        for (int c = 0; c < d_h.rows(); ++c) {
            const int first = d_h.row_start()[c], end = d_h.row_start()[c + 1];
            for (int e = first; e < end; ++e)
                now[e].to_check.set(damp(old[e].to_check,
                                         hn::NegMulAdd(msg.at(e),
                                                       old[e].to_variable.get(),
                                                       totals[column[e]].get())));
            Rule::forward(now + first, work, end - first);
            for (int e = first; e < end; ++e)
                now[e].to_variable.set(
                    damp(old[e].to_variable, work[e - first].value.get()));
        }
        marginalise(t, now, d_tape.outputs(t));
    }

    /// From iteration t's outputs back to the totals that it started from.
    void reverse_checks(int t)
    {
        const edge_record* old = edges_before(t);
        const edge_record* now = d_tape.edges(t);
        const cell* by_output = d_tape.outputs(t);
        cell* by_total = d_tape.totals;
        cell* by_to_variable = d_tape.by_to_variable;
        cell* by_to_check = d_tape.by_to_check;
        edge_scratch* work = d_tape.check;
        const int* column = d_h.edge_column().data();
        const weight_row msg = w_msg(t);
        const floats gamma = d_tape.gamma.get();
        const floats fresh = splat(1) - gamma;
        floats by_gamma = splat(0);

        // Passes the gradient by a damped message on to the old message and the update.
        const auto undamp =
            [&](floats by_message, cell& by_old, const cell& before, const cell& after)
                HWY_ATTR {
                    by_old.set(Damped ? gamma * by_message : splat(0));
                    if (Damped)
                        by_gamma =
                            hn::MulAdd(by_message, before.get() - after.get(), by_gamma);
                    return Damped ? fresh * by_message : by_message;
                };
        clear(by_total, d_h.columns());
        for (int c = 0; c < d_h.rows(); ++c) {
            const int first = d_h.row_start()[c], end = d_h.row_start()[c + 1];
            for (int e = first; e < end; ++e) {
                const floats by_sum = by_output[column[e]].get();
                msg.gradient(e).add(by_sum, now[e].to_variable.get());
                work[e - first].value.set(
                    undamp(hn::MulAdd(msg.at(e), by_sum, by_to_variable[e].get()),
                           by_to_variable[e],
                           old[e].to_variable,
                           now[e].to_variable));
            }
            Rule::backward(now + first, work, end - first);
            for (int e = first; e < end; ++e) {
                floats by_update = work[e - first].value.get();
                if (Damped)
                    by_update = undamp(by_update + by_to_check[e].get(),
                                       by_to_check[e],
                                       old[e].to_check,
                                       now[e].to_check);
                d_tape.by_update[e].set(by_update);
                by_total[column[e]].set(by_total[column[e]].get() + by_update);
            }
        }
        d_tape.by_gamma.add(by_gamma, splat(1) / fresh);
    }

    /// From those totals back to the old messages and the stage's input.
    void reverse_variables(int t)
    {
        const weight_row msg = w_msg(t), ch = w_ch(t);
        const cell* by_total = d_tape.totals;
        const cell* by_output = d_tape.outputs(t);
        const cell* input = input_of(t);
        for (int v = 0, n = d_h.columns(); v < n; ++v) {
            const floats by_weighted = by_output[v].get() + by_total[v].get();
            ch.gradient(v).add(by_weighted, input[v].get());
            d_tape.by_input[v].add(by_weighted, ch.at(v));
        }
        if (starts_stage(t))
            return;
        const edge_record* old = edges_before(t);
        const int* column = d_h.edge_column().data();
        for (int e = 0, count = d_h.edges(); e < count; ++e) {
            const floats by_weighted =
                by_total[column[e]].get() - d_tape.by_update[e].get();
            msg.gradient(e).add(by_weighted, old[e].to_variable.get());
            d_tape.by_to_variable[e].add(by_weighted, msg.at(e));
        }
    }

    const model& d_model;
    const sparse_matrix& d_h;
    const decoder_structure& d_structure;
    tape& d_tape;
};

} // namespace gr::wbp::core::HWY_NAMESPACE::training
HWY_AFTER_NAMESPACE();

#endif
