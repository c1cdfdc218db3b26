// SPDX-License-Identifier: GPL-3.0-or-later
#include "model/model.h"

#include "support/limits.h"
#include "support/names.h"

#include <cmath>

namespace gr::wbp::core
{
namespace
{

const std::vector<std::string> sharing_names = { "rnn-ss", "ss", "rnn-fw", "fw" };
const std::vector<std::string> rule_names = { "sum-product", "min-sum", "soft-min" };
const std::vector<std::string> schedule_names = { "flooding", "layered" };

// Far above any useful weight, and low enough that no sum of messages overflows.
constexpr float largest_weight = 1e6;

template <class Values>
void check_weights(const Values& values, const std::string& name)
{
    for (const float value : values)
        if (!(std::abs(value) <= largest_weight))
            refuse(name,
                   " holds ",
                   value,
                   ", but weights must be finite and at most ",
                   largest_weight,
                   " in size");
}

void check_table(const weight_table& table,
                 const decoder_structure& structure,
                 int items,
                 const char* name)
{
    const int rows = structure.table_rows();
    const int width = structure.per_edge() ? items : 1;
    if (table.iterations != rows || table.width != width ||
        table.values.size() != std::size_t(rows) * width)
        refuse(name,
               " is ",
               table.iterations,
               " by ",
               table.width,
               " with ",
               table.values.size(),
               " values, but ",
               name_of(structure.sharing),
               " sharing needs ",
               rows,
               " by ",
               width);
    check_weights(table.values, name);
}

void check_network(const std::optional<adapter_network>& network, const char* parameter)
{
    if (!network)
        return;
    const std::string name = text("pan.", parameter);
    check_weights(network->input_weight, name);
    check_weights(network->input_bias, name);
    check_weights(network->output_weight, name);
    check_weights(std::array{ network->output_bias }, name);
}

void check_fraction(float value, const char* name)
{
    if (!(value >= 0 && value <= 1))
        refuse(name, " is ", value, ", but must be from 0 to 1");
}

void check_min_sum_settings(const model& checked)
{
    in_range("offset", checked.offset, 0.0F, llr_clip);
    if (checked.offset != 0 && checked.structure.rule != check_rule::min_sum)
        refuse("offset is ", checked.offset, ", but only min-sum has one");
    const int bits = checked.structure.message_bits;
    if (bits != 8 && bits != 16)
        refuse("message_bits is ", bits, ", but must be 8 or 16");
    if (bits == 8 && !checked.allows_integers())
        refuse("message_bits is 8, which needs min-sum or soft-min, rnn-ss sharing and "
               "no damping");
    const soft_minimum& soft = checked.soft_min;
    if (soft.any() && checked.structure.rule != check_rule::soft_min)
        refuse("soft_min is given, but the rule is ", name_of(checked.structure.rule));
    // Past a half, the larger size would count for more than the smaller.
    in_range("soft_min's pull", soft.pull, 0.0F, 0.5F);
    check_fraction(soft.share, "soft_min's share");
    in_range("soft_min's reach",
             soft.reach,
             0.0F,
             bits == 8 ? soft_minimum::longest_reach_in_bytes : llr_clip);
}

void check_map(const input_map& map)
{
    if (map.llrs.size() > input_map::most_values)
        refuse("input_map has ",
               map.llrs.size(),
               " values, past the limit of ",
               input_map::most_values);
    for (const float llr : map.llrs)
        in_range("a value of input_map", llr, 0.0F, largest_weight);
}

} // namespace

std::string name_of(weight_sharing sharing) { return sharing_names[int(sharing)]; }
std::string name_of(check_rule rule) { return rule_names[int(rule)]; }
std::string name_of(check_schedule schedule) { return schedule_names[int(schedule)]; }

weight_sharing sharing_named(const std::string& name)
{
    return enum_named<weight_sharing>(name, sharing_names, "sharing");
}

check_rule rule_named(const std::string& name)
{
    return enum_named<check_rule>(name, rule_names, "check rule");
}

check_schedule schedule_named(const std::string& name)
{
    return enum_named<check_schedule>(name, schedule_names, "schedule");
}

double adapter_network::operator()(double ebn0_db) const
{
    double sum = output_bias;
    for (int i = 0; i < hidden; ++i)
        sum +=
            output_weight[i] * std::max(0.0, input_weight[i] * ebn0_db + input_bias[i]);
    return 1 / (1 + std::exp(-sum));
}

operating_point model::at(double ebn0_db) const
{
    const double held = std::fmin(std::fmax(ebn0_db, min_ebn0_db), max_ebn0_db);
    const auto scale = [&](const std::optional<adapter_network>& network) {
        return network ? float(parameter_adapter::weight_range * (*network)(held)) : 1.0F;
    };
    return { scale(pan.w_msg),
             scale(pan.w_ch),
             pan.gamma ? float((*pan.gamma)(held)) : gamma,
             pan.beta ? float((*pan.beta)(held)) : beta,
             pan.guide ? float((*pan.guide)(held)) : guide };
}

void model::validate() const
{
    if (!code)
        refuse("the model has no code");
    check_iterations(structure.iterations, structure.stages());
    check_table(w_msg, structure, code->h().edges(), "w_msg");
    check_table(w_ch, structure, code->h().columns(), "w_ch");
    check_fraction(gamma, "gamma");
    check_fraction(beta, "beta");
    check_fraction(guide, "guide");
    check_min_sum_settings(*this);
    check_map(map);
    check_network(pan.w_msg, "w_msg");
    check_network(pan.w_ch, "w_ch");
    check_network(pan.gamma, "gamma");
    check_network(pan.beta, "beta");
    check_network(pan.guide, "guide");
    if (frame_pan && !reads_frames())
        refuse("frame_pan needs the rule soft-min and gain_control");
    if (frame_pan)
        check_weights(frame_pan->flat(), "frame_pan");
    if (!(-100 <= min_ebn0_db && min_ebn0_db <= max_ebn0_db && max_ebn0_db <= 100))
        refuse("the Eb/N0 range is ",
               min_ebn0_db,
               " to ",
               max_ebn0_db,
               " dB, but must ascend and lie within -100 to 100 dB");
    if (effort < 0 || effort > limits::effort)
        refuse("effort is ", effort, ", but must be from 0 to ", limits::effort);
    for (std::size_t i = 0; i < structure.permutations.size(); ++i)
        if (!code->is_automorphism(structure.permutations[i]))
            refuse("RRD permutation ", i, " is not an automorphism of the code");
}

weight_table uniform_table(const decoder_structure& structure, int items, float value)
{
    const int rows = structure.table_rows();
    const int width = structure.per_edge() ? items : 1;
    return { rows, width, std::vector<float>(std::size_t(rows) * width, value) };
}

void check_iterations(int iterations, int stages)
{
    if (iterations < 0)
        refuse("iterations is ", iterations, "; it must be 0, which skips BP, or more");
    if (stages < 1)
        refuse("RRD needs at least 1 stage, not ", stages);
    const std::int64_t total = std::int64_t{ std::max(iterations, 1) } * stages;
    if (total > limits::iterations)
        refuse(total, " iterations in all are past the limit of ", limits::iterations);
}

model plain_bp(code_ptr code, int iterations)
{
    model plain;
    plain.name = code->name();
    plain.code = std::move(code);
    plain.structure.iterations = iterations;
    plain.validate();
    return plain;
}

} // namespace gr::wbp::core
