// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/names.h"
#include "model/json_reader.h"
#include "model/model_file.h"
#include "support/error.h"
#include "support/files.h"

#include <algorithm>
#include <filesystem>
#include <system_error>

namespace gr::wbp::core
{
namespace
{

code_ptr read_code(const json_reader& in)
{
    in.allow_only({ "name",
                    "columns",
                    "checks",
                    "info_positions",
                    "punctured",
                    "mask",
                    "automorphisms",
                    "message_sums",
                    "crc_checks" });
    code_definition definition{ in["name"].string(),
                                sparse_matrix(in["columns"].integer(),
                                              in["checks"].integer_rows()) };
    if (in.has("info_positions"))
        definition.info_positions = in["info_positions"].integers();
    if (in.has("punctured"))
        definition.punctured = in["punctured"].integers();
    if (in.has("automorphisms"))
        definition.automorphisms = in["automorphisms"].integer_rows();
    if (in.has("message_sums"))
        definition.message_sums = in["message_sums"].integer_rows();
    if (in.has("crc_checks"))
        definition.crc_checks = in["crc_checks"].integer_rows();
    if (in.has("mask"))
        for (const int bit : in["mask"].integers()) {
            if (bit != 0 && bit != 1)
                in["mask"].fail("expected only 0 and 1");
            definition.mask.push_back(bit);
        }
    return std::make_shared<code>(std::move(definition));
}

weight_table read_table(const json_reader& in)
{
    weight_table table{ int(in.size()), int(in.at(0).size()), {} };
    for (int t = 0; t < table.iterations; ++t) {
        const std::vector<float> row = in.at(t).floats();
        if (int(row.size()) != table.width)
            in.at(t).fail(
                text("has ", row.size(), " weights, but row 0 has ", table.width));
        table.values.insert(table.values.end(), row.begin(), row.end());
    }
    return table;
}

std::optional<adapter_network> read_network(const json_reader& pan, const char* parameter)
{
    if (!pan.has(parameter))
        return {};
    const json_reader in = pan[parameter];
    in.allow_only({ "input_weight", "input_bias", "output_weight", "output_bias" });
    const auto layer = [&](const char* key) {
        std::array<float, adapter_network::hidden> values{};
        if (in[key].size() != values.size())
            in[key].fail(text("expected ", values.size(), " numbers"));
        std::copy_n(in[key].floats().begin(), values.size(), values.begin());
        return values;
    };
    return adapter_network{ layer("input_weight"),
                            layer("input_bias"),
                            layer("output_weight"),
                            float(in["output_bias"].number()) };
}

parameter_adapter read_adapter(const json_reader& in)
{
    in.allow_only({ "w_msg", "w_ch", "gamma", "beta", "guide" });
    return { read_network(in, "w_msg"),
             read_network(in, "w_ch"),
             read_network(in, "gamma"),
             read_network(in, "beta"),
             read_network(in, "guide") };
}

decoder_structure read_structure(const json_reader& in)
{
    decoder_structure structure;
    structure.sharing = sharing_named(in["sharing"].string());
    structure.rule = rule_named(in["rule"].string());
    if (in.has("schedule"))
        structure.schedule = schedule_named(in["schedule"].string());
    if (in.has("message_bits"))
        structure.message_bits = in["message_bits"].integer();
    structure.iterations = in["iterations"].integer();
    if (in.has("rrd")) {
        const json_reader rrd = in["rrd"];
        rrd.allow_only({ "seed", "permutations" });
        structure.rrd_seed = rrd["seed"].count();
        check_iterations(structure.iterations, int(rrd["permutations"].size()));
        structure.permutations = rrd["permutations"].integer_rows();
    }
    return structure;
}

/// People try a code's name as a model.
std::string advice_on(const std::string& unknown, const std::vector<std::string>& shipped)
{
    try {
        if (named_code(unknown, false))
            return text(", but it is a code; make its model with: gr_wbp train --code ",
                        unknown,
                        " --auto -o FILE");
    } catch (const input_error&) {
        return suggestion(unknown, shipped);
    }
    return suggestion(unknown, shipped);
}

model read_model(const json_reader& in)
{
    in.expect_format(model_format, model_format_version);
    in.allow_only({ "format",     "version",     "name",         "command",
                    "seed",       "min_ebn0_db", "max_ebn0_db",  "sharing",
                    "rule",       "schedule",    "message_bits", "offset",
                    "iterations", "effort",      "gamma",        "beta",
                    "w_msg",      "w_ch",        "guide",        "gain_control",
                    "pan",        "rrd",         "code",         "input_map" });
    model read;
    read.name = in["name"].string();
    read.command = in["command"].string();
    read.seed = in["seed"].count();
    read.min_ebn0_db = in["min_ebn0_db"].number();
    read.max_ebn0_db = in["max_ebn0_db"].number();
    read.structure = read_structure(in);
    read.effort = in["effort"].integer();
    read.gamma = float(in["gamma"].number());
    read.beta = float(in["beta"].number());
    if (in.has("guide"))
        read.guide = float(in["guide"].number());
    if (in.has("gain_control"))
        read.gain_control = in["gain_control"].boolean();
    if (in.has("offset"))
        read.offset = float(in["offset"].number());
    if (in.has("input_map"))
        read.map.llrs = in["input_map"].floats();
    read.w_msg = read_table(in["w_msg"]);
    read.w_ch = read_table(in["w_ch"]);
    if (in.has("pan"))
        read.pan = read_adapter(in["pan"]);
    read.code = read_code(in["code"]);
    read.validate();
    return read;
}

} // namespace

model parse_model(std::string_view bytes, const std::string& source)
{
    const std::string utf8 = normalise_text(bytes, source);
    return with_context(source, [&] { return read_model(json_reader(utf8)); });
}

model_ptr load_model(const std::string& name_or_file)
{
    const std::vector<std::string> names = shipped_model_names();
    std::string path = name_or_file;
    std::error_code failure;
    if (std::binary_search(names.begin(), names.end(), name_or_file))
        path = shipped_models_directory() + "/" + name_or_file + ".json";
    else if (!std::filesystem::exists(path, failure) && !failure)
        refuse("'",
               name_or_file,
               "' is neither a shipped model nor a file",
               advice_on(name_or_file, names));
    return std::make_shared<model>(parse_model(read_file(path), path));
}

std::vector<std::string> shipped_model_names()
{
    std::vector<std::string> names;
    std::error_code absent;
    for (const auto& file :
         std::filesystem::directory_iterator(shipped_models_directory(), absent))
        if (file.path().extension() == ".json")
            names.push_back(file.path().stem());
    std::sort(names.begin(), names.end());
    return names;
}

} // namespace gr::wbp::core
