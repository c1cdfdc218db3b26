// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/auto/design_space.h"

#include "code/search/matrices.h"
#include "model/iterations.h"
#include "model/recommended.h"
#include "support/error.h"
#include "support/limits.h"
#include "train/descent/adapter.h"

#include <cmath>
#include <memory>
#include <utility>

namespace gr::wbp::core
{
namespace
{

constexpr std::array iteration_steps = {
    1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48
};

float weight_at(double position) { return std::exp2(float(position) / 8); }
float share_at(int position) { return float(position) / 10; }

soft_minimum soft_minimum_of(const design& chosen)
{
    if (chosen[setting::rule] != int(check_rule::soft_min))
        return {};
    float reach = usual_soft_minimum.reach *
                  weight_at(chosen[setting::reach] + chosen[setting::w_ch]);
    if (chosen[setting::message_bits] == 1)
        reach = std::min(std::round(4 * reach) / 4, soft_minimum::longest_reach_in_bytes);
    return { float(chosen[setting::pull]) / 40,
             std::min(reach, llr_clip),
             float(chosen[setting::share]) / 20 };
}

bool fixes_offset(const training_plan& plan)
{
    return plan.initial.structure.rule == check_rule::min_sum &&
           !plan.trains(parameter::offset);
}

training_plan plan_for(const training_origin& origin, training_options options)
{
    if (options.iterations == 0)
        options.iterations.reset();
    return plan_training(origin, options);
}

} // namespace

design_space::design_space(const training_origin& origin, const training_options& options)
    : d_options(options)
{
    const code& given = *origin.given->code;
    const bool is_ldpc = given.traits().is_ldpc() && !given.traits().is_tangled;
    // A standard's rows are in layers already, and a model saves only its name.
    const bool keeps_matrix = origin.keeps_matrix || given.definition().standard;
    if (given.n() > lengths::steep && is_ldpc)
        d_frame_pan = ldpc_model(origin.given->code).frame_pan;
    if (is_ldpc && !keeps_matrix)
        add_matrix("as given, sorted into layers", in_quickest_order(given.h()), origin);
    else
        d_matrices.push_back({ "as given", plan_for(origin, options) });
    if (keeps_matrix || is_ldpc || given.h().columns() > lengths::small)
        return;

    const code sparse({ given.name(), given.h() }); // without any CRC
    const int rank = int(sparse.independent_rows().size());
    try {
        // A shipped matrix comes from a longer search than this one.
        const sparse_matrix reduced = cycle_reduced_matrix(sparse, rank, 1);
        if (rank != given.h().rows() || reduced.four_cycles() < given.h().four_cycles())
            add_matrix("cycle-reduced", reduced, origin);
        add_matrix("overcomplete", cycle_reduced_matrix(sparse, 2 * rank, 1), origin);
    } catch (const input_error&) {
        return; // The code has too few checks, or they are too hard to find.
    }
}

void design_space::add_matrix(const char* description,
                              const sparse_matrix& h,
                              training_origin origin)
{
    code_definition changed = origin.given->code->definition();
    changed.h = h;
    origin.given = std::make_shared<const model>(
        plain_bp(std::make_shared<const code>(std::move(changed))));
    d_matrices.push_back({ description, plan_for(origin, d_options) });
}

bool design_space::is_steep() const
{
    const code& decoded = *plan().initial.code;
    return decoded.n() > lengths::steep && decoded.traits().is_ldpc() &&
           d_options.iterations != 0;
}

bool design_space::searches_unasked() const
{
    const code& decoded = *plan().initial.code;
    return decoded.h().columns() <= limits::osd_columns &&
           !(is_steep() && decoded.traits().is_long);
}

design design_space::first() const
{
    const model& initial = d_matrices[0].plan.initial;
    design start{}; // textbook normalised min-sum: a weight of 0.77, and 8 iterations
    start[setting::w_msg] = -3;
    start[setting::gamma] = 2;
    start[setting::beta] = 4;
    start[setting::iterations] = d_options.rrd ? 1 : 6;
    start[setting::rule] =
        int(d_options.rule ? initial.structure.rule : check_rule::min_sum);
    start[setting::schedule] =
        int(d_options.schedule ? initial.structure.schedule : check_schedule::layered);
    start[setting::effort] = d_options.effort.value_or(searches_unasked() ? 2 : 0);
    start[setting::pull] = 8; // as in usual_soft_minimum
    start[setting::share] = 7;
    if (!is_steep())
        return start;
    // With early stop, only a frame that is nearly lost takes this many.
    start[setting::iterations] = d_options.rrd ? 1 : int(iteration_steps.size()) - 1;
    if (is_open(setting::rule, start))
        start[setting::rule] = int(check_rule::soft_min);
    const bool min_sum = start[setting::rule] == int(check_rule::min_sum);
    start[setting::offset] = min_sum ? 4 : 0;
    start[setting::w_msg] = min_sum ? -11 : 0;
    // The shape for which the frame PAN was trained.
    start[setting::pull] = 9;
    start[setting::reach] = 6;
    start[setting::share] = 9;
    if (is_open(setting::message_bits, start))
        start[setting::message_bits] = 1;
    return start;
}

bool design_space::is_open(setting which, const design& in) const
{
    const training_plan& plan = d_matrices[0].plan;
    if (which == setting::effort)
        return !d_options.effort && searches_unasked();
    if (iterations_of(in) == 0)
        return false;
    const bool min_sum = in[setting::rule] == int(check_rule::min_sum);
    switch (which) {
    case setting::w_ch: // Offset and reach follow it, so it may only set the size of a
                        // step.
        return plan.trains(parameter::w_ch) &&
               (in[setting::rule] == int(check_rule::sum_product) ||
                in[setting::message_bits] == 1);
    case setting::w_msg:
    case setting::gamma:
    case setting::beta:
        return plan.trains(parameter(which));
    case setting::offset:
        return min_sum && !fixes_offset(plan);
    case setting::pull:
    case setting::reach:
    case setting::share:
        return in[setting::rule] == int(check_rule::soft_min);
    case setting::guide:
        return in[setting::effort] > 0;
    case setting::w_msg_trend:
        return plan.trains(parameter::w_msg) && !is_steep() &&
               d_min_ebn0_db < d_max_ebn0_db;
    case setting::guide_trend:
        return in[setting::guide] > 0 && d_min_ebn0_db < d_max_ebn0_db;
    case setting::iterations:
        return !d_options.iterations && !is_steep();
    case setting::matrix:
        return d_matrices.size() > 1;
    case setting::rule:
        return !d_options.rule && !fixes_offset(plan);
    case setting::schedule:
        return !d_options.schedule;
    default:
        return model_of(in).allows_integers();
    }
}

bool design_space::allows(setting which, int position) const
{
    const auto within = [position](int least, int most) {
        return position >= least && position <= most;
    };
    switch (which) {
    case setting::w_msg:
    case setting::w_ch:
        return within(-40, 12);
    case setting::gamma:
    case setting::beta:
    case setting::offset:
    case setting::guide:
        return within(0, 9);
    case setting::pull:
    case setting::share:
        return within(0, 16);
    case setting::reach:
        return within(-12, 16);
    case setting::rule:
        return within(0, int(check_rule::soft_min));
    case setting::w_msg_trend:
    case setting::guide_trend:
        return within(-4, 4);
    case setting::iterations:
        return within(0, int(iteration_steps.size()) - 1) &&
               iteration_steps[position] * d_options.rrd.value_or(1) <=
                   limits::iterations;
    case setting::matrix:
        return within(0, int(d_matrices.size()) - 1);
    case setting::effort:
        return within(0, limits::effort);
    default:
        return within(0, 1);
    }
}

void design_space::set_range(double min_ebn0_db, double max_ebn0_db)
{
    d_min_ebn0_db = min_ebn0_db;
    d_max_ebn0_db = max_ebn0_db;
}

int design_space::iterations_of(const design& in) const
{
    return d_options.iterations.value_or(iteration_steps[in[setting::iterations]]);
}

model design_space::model_of(const design& chosen) const
{
    const training_plan& plan = d_matrices[chosen[setting::matrix]].plan;
    model made = with_iterations(plan.initial, iterations_of(chosen));
    made.structure.rule = check_rule(chosen[setting::rule]);
    made.structure.schedule = check_schedule(chosen[setting::schedule]);
    made.structure.message_bits = chosen[setting::message_bits] == 1 ? 8 : 16;
    made.effort = chosen[setting::effort];
    made.gain_control = true;
    made.min_ebn0_db = d_min_ebn0_db;
    made.max_ebn0_db = d_max_ebn0_db;
    // An offset shrinks the messages, and w_ch scales what it is taken from. Making up
    // for both lets each setting change by itself. The 0.45 is one over a typical size
    // of a message; it only shapes the grid.
    const float offset =
        is_open(setting::offset, chosen) ? float(chosen[setting::offset]) / 8 : 0;
    const float w_ch = weight_at(chosen[setting::w_ch]);
    made.offset =
        made.structure.message_bits == 8 ? std::round(4 * offset * w_ch) / 4 : offset;
    if (fixes_offset(plan))
        made.offset = plan.initial.offset;
    made.soft_min = soft_minimum_of(chosen);
    made.frame_pan = made.reads_frames() ? d_frame_pan : std::nullopt;
    // A long code's errors change severalfold within one of the usual steps.
    const float w_msg = weight_at(chosen[setting::w_msg] / (is_steep() ? 4.0 : 1)) *
                        (1 + 0.45F * made.offset / w_ch);
    for (const parameter which : adaptable_parameters)
        if (const int position = chosen[setting(which)]; plan.trains(which))
            set_everywhere(made,
                           which,
                           which == parameter::w_msg ? w_msg
                           : is_weight(which)        ? weight_at(position)
                                                     : share_at(position));
    made.guide = share_at(chosen[setting::guide]);
    made.pan.guide.reset();

    const auto trend = [&](double value, double slope) {
        return sloped_network(
            value, slope, d_min_ebn0_db, (d_min_ebn0_db + d_max_ebn0_db) / 2);
    };
    // A step changes w_msg by about 4% a dB, and the guide's odds by about 30%.
    if (const int slope = chosen[setting::w_msg_trend]; slope != 0) {
        set_everywhere(made, parameter::w_msg, 1);
        made.pan.w_msg = trend(w_msg / parameter_adapter::weight_range, 0.04 * slope);
    }
    if (const int slope = chosen[setting::guide_trend]; slope != 0 && made.guide > 0)
        made.pan.guide = trend(made.guide, 0.25 * slope);
    return made;
}

std::string design_space::describe(setting which, const design& in) const
{
    const model made = model_of(in);
    switch (which) {
    case setting::matrix:
        return text(
            d_matrices[in[which]].description, " (", made.code->h().rows(), " rows)");
    case setting::rule:
        return name_of(made.structure.rule);
    case setting::schedule:
        return name_of(made.structure.schedule);
    case setting::iterations:
        return text(made.structure.iterations);
    case setting::message_bits:
        return text(made.structure.message_bits, " bits");
    case setting::guide:
        return made.guided() ? text(10 * in[which], "% BP's opinion")
                             : "the channel alone";
    default:
        return text(in[which]);
    }
}

} // namespace gr::wbp::core
