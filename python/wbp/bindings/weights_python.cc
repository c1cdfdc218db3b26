// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "code_argument.h"
#include "support/error.h"
#include "train/parameters.h"

#include <gnuradio/wbp/model.h>

#include <map>
#include <tuple>

namespace gr::wbp
{
namespace
{

using network_arrays = std::map<std::string, array_of<float>>;
using pan_arrays = std::map<std::string, network_arrays>;

template <class Network>
auto layers_of(Network& network)
{
    using layer = std::tuple<const char*, decltype(&network.output_bias), py::ssize_t>;
    constexpr int hidden = core::adapter_network::hidden;
    return std::array{ layer{ "input_weight", network.input_weight.data(), hidden },
                       layer{ "input_bias", network.input_bias.data(), hidden },
                       layer{ "output_weight", network.output_weight.data(), hidden },
                       layer{ "output_bias", &network.output_bias, 1 } };
}

pan_arrays arrays_of_pan(const core::model& of)
{
    pan_arrays pan;
    const auto add = [&](const std::string& parameter, const auto& network) {
        if (network)
            for (const auto& [name, values, size] : layers_of(*network))
                pan[parameter].emplace(name, array_of<float>(size, values));
    };
    for (const core::parameter which : core::adaptable_parameters)
        add(name_of(which), network_of(of, which));
    add("guide", of.pan.guide);
    return pan;
}

core::adapter_network network_from(const network_arrays& arrays,
                                   const std::string& parameter)
{
    core::adapter_network network;
    for (const auto& [name, values, size] : layers_of(network)) {
        const auto found = arrays.find(name);
        if (found == arrays.end() || found->second.size() != size)
            core::refuse("pan['", parameter, "'] needs '", name, "' of size ", size);
        std::copy_n(found->second.data(), size, values);
    }
    return network;
}

py::object array_of_table(const core::weight_table& table, float scale)
{
    const array_of<float> values({ table.iterations, table.width }, table.values.data());
    return values * py::float_(scale);
}

py::dict weights_of(const model& public_model, std::optional<double> ebn0_db)
{
    const core::model& of = *public_model.core();
    const core::operating_point point =
        ebn0_db ? of.at(*ebn0_db)
                : core::operating_point{ 1, 1, of.gamma, of.beta, of.guide };
    py::dict all("w_msg"_a = array_of_table(of.w_msg, point.msg_scale),
                 "w_ch"_a = array_of_table(of.w_ch, point.ch_scale),
                 "gamma"_a = point.gamma,
                 "beta"_a = point.beta,
                 "iterations"_a = of.structure.iterations,
                 "permutations"_a = of.structure.permutations,
                 "rule"_a = name_of(of.structure.rule),
                 "schedule"_a = name_of(of.structure.schedule),
                 "message_bits"_a = of.structure.message_bits,
                 "offset"_a = of.offset,
                 "guide"_a = point.guide,
                 "gain_control"_a = of.gain_control,
                 "pan"_a = ebn0_db ? pan_arrays() : arrays_of_pan(of),
                 "ebn0_db_range"_a = std::pair(of.min_ebn0_db, of.max_ebn0_db));
    if (const core::soft_minimum& soft = of.soft_min;
        of.structure.rule == core::check_rule::soft_min)
        all["soft_min"] = py::make_tuple(soft.pull, soft.reach, soft.share);
    if (of.frame_pan)
        all["frame_pan"] = of.frame_pan->flat();
    return all;
}

py::array_t<int> edges_of(const model& of)
{
    const core::sparse_matrix& h = of.core()->code->h();
    py::array_t<int> edges({ h.edges(), 2 });
    int* next = edges.mutable_data();
    for (int row = 0; row < h.rows(); ++row)
        for (const int column : h.row(row)) {
            *next++ = row;
            *next++ = column;
        }
    return edges;
}

core::weight_sharing sharing_of(const array_of<float>& w_msg, const array_of<float>& w_ch)
{
    const auto spans = [](const py::array& table, int axis_from_end) {
        return table.ndim() >= axis_from_end &&
               table.shape(table.ndim() - axis_from_end) > 1;
    };
    const bool per_iteration = spans(w_msg, 2) || spans(w_ch, 2);
    if (spans(w_msg, 1) || spans(w_ch, 1))
        return per_iteration ? core::weight_sharing::fw : core::weight_sharing::rnn_fw;
    return per_iteration ? core::weight_sharing::ss : core::weight_sharing::rnn_ss;
}

void set_table(core::model& made, core::parameter which, const array_of<float>& given)
{
    set_everywhere(made, which, 0);
    core::weight_table& table = table_of(made, which);
    try {
        const array_of<float> spread = py::module::import("numpy").attr("broadcast_to")(
            given, py::make_tuple(table.iterations, table.width));
        std::copy_n(spread.data(), table.values.size(), table.values.begin());
    } catch (const py::error_already_set&) {
        core::refuse(name_of(which),
                     " has the shape ",
                     py::str(given.attr("shape")).cast<std::string>(),
                     ", which does not broadcast to (iterations in all, ",
                     which == core::parameter::w_msg ? "edges" : "columns",
                     "), here (",
                     table.iterations,
                     ", ",
                     table.width,
                     ")");
    }
}

model model_from_weights(const py::object& code,
                         const array_of<float>& w_msg,
                         const array_of<float>& w_ch,
                         float gamma,
                         float beta,
                         int iterations,
                         const std::vector<core::permutation>& permutations,
                         const std::string& rule,
                         const std::optional<pan_arrays>& pan,
                         std::pair<double, double> ebn0_db_range,
                         const std::optional<std::string>& name,
                         const std::string& schedule,
                         int message_bits,
                         float offset,
                         float guide,
                         bool gain_control,
                         const std::optional<std::tuple<float, float, float>>& soft_min,
                         const std::optional<std::vector<float>>& frame_pan)
{
    const auto given = py::isinstance<model>(code) ? code.cast<model>().core() : nullptr;
    core::model made = core::plain_bp(given ? given->code : code_argument(code, {}).code);
    if (given)
        made.map = given->map;
    made.name = name.value_or(made.name);
    made.command = "wbp.model_from_weights";
    made.structure.sharing = sharing_of(w_msg, w_ch);
    made.structure.rule = core::rule_named(rule);
    made.structure.schedule = core::schedule_named(schedule);
    made.structure.message_bits = message_bits;
    made.structure.iterations = iterations;
    made.structure.permutations = permutations;
    core::check_iterations(iterations, made.structure.stages());
    set_table(made, core::parameter::w_msg, w_msg);
    set_table(made, core::parameter::w_ch, w_ch);
    made.gamma = gamma;
    made.beta = beta;
    made.offset = offset;
    if (soft_min)
        std::tie(made.soft_min.pull, made.soft_min.reach, made.soft_min.share) =
            *soft_min;
    else if (made.structure.rule == core::check_rule::soft_min)
        made.soft_min = core::usual_soft_minimum;
    if (frame_pan)
        made.frame_pan = core::frame_network::from_flat(*frame_pan);
    made.guide = guide;
    made.gain_control = gain_control;
    std::tie(made.min_ebn0_db, made.max_ebn0_db) = ebn0_db_range;
    for (const auto& [parameter, arrays] : pan.value_or(pan_arrays()))
        (parameter == "guide" ? made.pan.guide
                              : network_of(made, core::adaptable_named(parameter))) =
            network_from(arrays, parameter);
    made.validate();
    return model(std::make_shared<const core::model>(std::move(made)));
}

} // namespace

void bind_weights(py::module& module)
{
    module.def("weights", weights_of, "model"_a, "ebn0_db"_a = py::none(), R"(
A model's parameters, as the keyword arguments of model_from_weights().
With ebn0_db, the PAN is left out and the parameters are those that it gives at that SNR.)");
    module.def(
        "edges",
        edges_of,
        "model"_a,
        "The row and the column of each 1 in H, in the order of w_msg's last axis.");
    module.def("model_from_weights",
               model_from_weights,
               "code"_a,
               py::kw_only(),
               "w_msg"_a = 1.0,
               "w_ch"_a = 1.0,
               "gamma"_a = 0.0F,
               "beta"_a = 0.0F,
               "iterations"_a = 5,
               "permutations"_a = std::vector<core::permutation>(),
               "rule"_a = "sum-product",
               "pan"_a = py::none(),
               "ebn0_db_range"_a = std::pair(1.0, 8.0),
               "name"_a = py::none(),
               "schedule"_a = "flooding",
               "message_bits"_a = 16,
               "offset"_a = 0.0F,
               "guide"_a = 0.0F,
               "gain_control"_a = false,
               "soft_min"_a = py::none(),
               "frame_pan"_a = py::none(),
               R"(
A model with weights that were trained elsewhere. Its effort is 0; with_effort() adds the search.

code: a model, whose code and any input map are kept, or what model.from_code() takes.
w_msg: broadcasts to (iterations in all, edges); the edges are those of edges(), and of
    numpy.nonzero() for a matrix.
w_ch: broadcasts to (iterations in all, columns of H).
gamma: damping, the weight of the old message.
beta: RRD's mixing, the weight of the channel.
iterations: in each stage with RRD.
permutations: one automorphism for each RRD stage; x[i] becomes x[permutation[i]].
rule: sum-product, min-sum or soft-min.
pan: for each adaptive parameter, a dict of input_weight, input_bias, output_weight
    (20 numbers each) and output_bias.
ebn0_db_range: the PAN's input is held inside it.
name: by default the code's.
schedule: flooding or layered.
message_bits: 16 or 8, the arithmetic of undamped min-sum or soft-min with one pair of weights.
offset: what min-sum takes off the size of each message.
guide: the share of BP's LLRs in the order of the search, from 0 to 1.
gain_control: scale each frame to one mean size before BP.
soft_min: the pull, reach and share of that rule.
frame_pan: the weights of the PAN that reads each frame, as a parameter file lists them.)");
}

} // namespace gr::wbp
