// SPDX-License-Identifier: GPL-3.0-or-later
#include "commands/subcommands.h"
#include "io/console.h"
#include "model/json_writer.h"
#include "options/common_options.h"
#include "support/parse.h"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace gr::wbp::app
{
namespace
{

using core::json_text::list;
using core::json_text::members;
using core::json_text::of;

std::string range_of(const std::vector<int>& values)
{
    if (values.empty())
        return "[0,0]";
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    return list(std::vector<int>{ *least, *most });
}

constexpr const char* family_names[] = { "ldpc", "bch", "reed-muller", "other" };

members code_facts(const core::code& code)
{
    const auto& h = code.h();
    std::vector<int> row_weights(h.rows()), column_weights(h.columns());
    for (int row = 0; row < h.rows(); ++row)
        row_weights[row] = h.row(row).size();
    for (const int column : h.edge_column())
        ++column_weights[column];
    return { { "code", of(code.name()) },
             { "standard",
               of(code.definition().standard ? code.definition().standard->details
                                             : "") },
             { "family", of(std::string(family_names[int(code.traits().family)])) },
             { "n", of(code.n()) },
             { "k", of(code.k()) },
             { "rate", of(code.rate()) },
             { "rows", of(h.rows()) },
             { "columns", of(h.columns()) },
             { "crc_bits", core::text(code.definition().crc_checks.size()) },
             { "rank", core::text(code.independent_rows().size()) },
             { "edges", of(h.edges()) },
             { "four_cycles", core::text(h.four_cycles()) },
             { "row_weight_range", range_of(row_weights) },
             { "column_weight_range", range_of(column_weights) },
             { "systematic", core::text(std::boolalpha, code.systematic()) },
             { "info_positions", list(code.info_positions()) },
             { "punctured", list(code.sent().unsent(code.h().columns())) } };
}

members decoder_facts(const core::model& model)
{
    const auto& structure = model.structure;
    const core::soft_minimum& soft = model.soft_min;
    return {
        { "model", of(model.name) },
        { "sharing", of(core::name_of(structure.sharing)) },
        { "check_rule", of(core::name_of(structure.rule)) },
        { "schedule", of(core::name_of(structure.schedule)) },
        { "message_bits", of(model.allows_integers() ? structure.message_bits : 32) },
        { "offset", of(model.offset) },
        { "soft_min",
          soft.any() ? list(std::vector{ soft.pull, soft.reach, soft.share }) : "null" },
        { "iterations", of(structure.iterations) },
        { "rrd_stages", core::text(structure.permutations.size()) },
        { "damping", core::text(std::boolalpha, model.damped()) },
        { "pan", core::text(std::boolalpha, model.pan.any()) },
        { "frame_pan", core::text(std::boolalpha, model.frame_pan.has_value()) },
        { "gain_control", core::text(std::boolalpha, model.gain_control) },
        { "input_map", core::text(std::boolalpha, !model.map.empty()) },
        { "guided", core::text(std::boolalpha, model.guided()) },
        { "effort", of(model.effort) },
        { "trained_ebn0_db",
          model.command.empty()
              ? "null"
              : list(std::vector<double>{ model.min_ebn0_db, model.max_ebn0_db }) },
        { "command", of(model.command) },
        { "simd", of(std::string(core::simd_target())) }
    };
}

/// JSON text without its quotes, and without the backslashes before others.
std::string unquoted(const std::string& json)
{
    std::string text;
    std::istringstream(json) >> std::quoted(text);
    return text;
}

std::string as_text(const members& facts, const core::code& code)
{
    std::string text;
    for (auto [name, value] : facts) {
        if (name == "info_positions")
            value = core::as_ranges(code.info_positions());
        else if (name == "punctured")
            value = core::as_ranges(code.sent().unsent(code.h().columns()));
        else if (name == "rate")
            value = core::text(code.rate());
        else if (value.front() == '"')
            value = unquoted(value);
        if (!value.empty() && value != "null")
            text += formatted("%-21s%s\n", name.c_str(), value.c_str());
    }
    return text;
}

} // namespace

int run_info(const arguments& words)
{
    bool json = false;
    command_line options("info WHAT [--json]",
                         "Describes a code, its parity-check matrix and its decoder.");
    options.flag("json", "print JSON", json);
    what_options what(options);
    if (!options.parse(words))
        return 0;

    const core::model_ptr model = what.only().load();
    members facts = code_facts(*model->code);
    const members more = decoder_facts(*model);
    facts.insert(facts.end(), more.begin(), more.end());
    print(json ? core::json_text::object(facts) + '\n' : as_text(facts, *model->code));
    return 0;
}

} // namespace gr::wbp::app
