// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/options.h"
#include "model/json_writer.h"
#include "model/model_file.h"
#include "support/error.h"
#include "support/files.h"
#include "support/limits.h"

namespace gr::wbp::core
{
namespace
{

using json_text::list;
using json_text::members;
using json_text::object;
using json_text::of;

template <class Row>
std::string format_rows(std::size_t count, const Row& row)
{
    std::vector<std::string> lines;
    lines.reserve(count);
    for (std::size_t i = 0; i < count; ++i)
        lines.push_back(row(int(i)));
    return json_text::rows(lines);
}

std::string format_lists(const row_list& all)
{
    return format_rows(all.size(), [&](int i) { return list(all[i]); });
}

std::string format_table(const weight_table& table)
{
    if (table.values.size() == 1)
        return "[" + list(table.values) + "]";
    return format_rows(table.iterations, [&](int t) {
        return list(table.row(t), table.row(t) + table.width);
    });
}

std::string format_standard(const std::string& name, const standard_origin& origin)
{
    members options;
    for_each_given_code_option(origin.options, [&](const char* key, const auto& value) {
        using type = std::decay_t<decltype(value)>;
        if constexpr (std::is_same_v<type, bool>)
            options.emplace_back(key, "true");
        else if constexpr (std::is_same_v<type, std::vector<int>>)
            options.emplace_back(key, list(value));
        else
            options.emplace_back(key, of(value));
    });
    members out = { { "name", of(name) }, { "standard", of(origin.name) } };
    if (!options.empty())
        out.emplace_back("options", object(options));
    return object(out);
}

std::string format_code(const code_definition& code, const send_map& sent)
{
    if (code.standard)
        return format_standard(code.name, *code.standard);
    members out = { { "name", of(code.name) },
                    { "columns", of(code.h.columns()) },
                    { "info_positions", list(code.info_positions) } };
    if (!code.message_sums.empty())
        out.emplace_back("message_sums", format_lists(code.message_sums));
    if (!code.crc_checks.empty())
        out.emplace_back("crc_checks", format_lists(code.crc_checks));
    if (!sent.keeps_order())
        out.emplace_back("sent", list(sent.columns));
    else if (sent.size() < code.h.columns())
        out.emplace_back("punctured", list(sent.unsent(code.h.columns())));
    if (sent.masks())
        out.emplace_back("mask", list(sent.mask));
    if (!code.automorphisms.empty())
        out.emplace_back("automorphisms", format_lists(code.automorphisms));
    out.emplace_back(
        "checks", format_rows(code.h.rows(), [&](int r) { return list(code.h.row(r)); }));
    return object(out);
}

std::string format_adapter(const parameter_adapter& pan)
{
    members out;
    const auto add = [&](const char* key, const std::optional<adapter_network>& network) {
        if (network)
            out.emplace_back(key,
                             object({ { "input_weight", list(network->input_weight) },
                                      { "input_bias", list(network->input_bias) },
                                      { "output_weight", list(network->output_weight) },
                                      { "output_bias", of(network->output_bias) } }));
    };
    add("w_msg", pan.w_msg);
    add("w_ch", pan.w_ch);
    add("gamma", pan.gamma);
    add("beta", pan.beta);
    add("guide", pan.guide);
    return object(out);
}

/// What version 2 added, where it differs from the default. Without any of it a model is
/// written as version 1, whose exact text checkpoints and saved results identify it by.
members version_2_members(const model& saved)
{
    const decoder_structure usual;
    members out;
    if (saved.structure.schedule != usual.schedule)
        out.emplace_back("schedule", of(name_of(saved.structure.schedule)));
    if (saved.structure.message_bits != usual.message_bits)
        out.emplace_back("message_bits", of(saved.structure.message_bits));
    if (saved.offset != 0)
        out.emplace_back("offset", of(saved.offset));
    if (saved.guided())
        out.emplace_back("guide", of(saved.guide));
    if (saved.gain_control)
        out.emplace_back("gain_control", "true");
    if (!saved.map.empty())
        out.emplace_back("input_map", list(saved.map.llrs));
    return out;
}

} // namespace

std::string format_model(const model& saved)
{
    saved.validate();
    const decoder_structure& structure = saved.structure;
    const members added = version_2_members(saved);
    const bool fits_version_1 = added.empty() && structure.iterations > 0 &&
                                saved.code->systematic() &&
                                saved.code->definition().crc_checks.empty();
    const bool fits_version_2 = !saved.code->definition().standard &&
                                saved.code->sent().keeps_order() &&
                                structure.rule != check_rule::soft_min;
    members out = { { "format", of(model_format) },
                    { "version",
                      of(saved.frame_pan   ? 4
                         : !fits_version_2 ? 3
                         : fits_version_1  ? 1
                                           : 2) },
                    { "name", of(saved.name) },
                    { "command", of(saved.command) },
                    { "seed", std::to_string(saved.seed) },
                    { "min_ebn0_db", of(saved.min_ebn0_db) },
                    { "max_ebn0_db", of(saved.max_ebn0_db) },
                    { "sharing", of(name_of(structure.sharing)) },
                    { "rule", of(name_of(structure.rule)) },
                    { "iterations", of(structure.iterations) },
                    { "effort", of(saved.effort) },
                    { "gamma", of(saved.gamma) },
                    { "beta", of(saved.beta) },
                    { "w_msg", format_table(saved.w_msg) },
                    { "w_ch", format_table(saved.w_ch) } };
    out.insert(out.end(), added.begin(), added.end());
    if (const soft_minimum& soft = saved.soft_min; structure.rule == check_rule::soft_min)
        out.emplace_back("soft_min",
                         object({ { "pull", of(soft.pull) },
                                  { "reach", of(soft.reach) },
                                  { "share", of(soft.share) } }));
    if (saved.pan.any())
        out.emplace_back("pan", format_adapter(saved.pan));
    if (saved.frame_pan)
        out.emplace_back("frame_pan", list(saved.frame_pan->flat()));
    if (!structure.permutations.empty())
        out.emplace_back(
            "rrd",
            object({ { "seed", std::to_string(structure.rrd_seed) },
                     { "permutations", format_lists(structure.permutations) } }));
    out.emplace_back("code", format_code(saved.code->definition(), saved.code->sent()));
    return object(out) + "\n";
}

void save_model(const model& saved, const std::string& path)
{
    const std::string bytes = format_model(saved);
    if (bytes.size() > limits::file_bytes)
        refuse(path,
               ": the model takes ",
               bytes.size(),
               " bytes, past the limit of ",
               limits::file_bytes);
    write_file(path, bytes);
}

} // namespace gr::wbp::core
