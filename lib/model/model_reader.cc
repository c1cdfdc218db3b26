// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/catalogue.h"
#include "code/options.h"
#include "model/json_reader.h"
#include "model/model_file.h"
#include "support/error.h"
#include "support/files.h"

#include <algorithm>
#include <filesystem>

namespace gr::wbp::core
{
namespace
{

code_ptr read_standard(const json_reader& in)
{
    in.allow_only({ "name", "standard", "options" });
    code_options options;
    std::vector<std::string> keys;
    for_each_code_option(options, [&](const char* key, auto, auto, auto& value) {
        using type = std::decay_t<decltype(value)>;
        keys.emplace_back(key);
        if (!in.has("options") || !in["options"].has(key))
            return;
        const json_reader given = in["options"][key];
        if constexpr (std::is_same_v<type, bool>)
            value = given.boolean();
        else if constexpr (std::is_same_v<type, int>)
            value = given.integer();
        else if constexpr (std::is_same_v<type, std::string>)
            value = given.string();
        else
            value = given.integers();
    });
    if (in.has("options"))
        in["options"].allow_only(keys);
    code_ptr named = load_named_code(in["standard"].string(), options);
    if (!named)
        in["standard"].fail("is not the name of a code");
    return named;
}

code_ptr read_code(const json_reader& in)
{
    if (in.has("standard"))
        return read_standard(in);
    in.allow_only({ "name",
                    "columns",
                    "checks",
                    "info_positions",
                    "sent",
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
    send_map& sent = in.has("sent") ? definition.sent.emplace(in["sent"].integers())
                                    : definition.sending();
    if (in.has("punctured")) {
        check_positions("punctured", in["punctured"].integers(), sent.size());
        sent.drop(in["punctured"].integers());
    }
    if (in.has("automorphisms"))
        definition.automorphisms = in["automorphisms"].integer_rows();
    if (in.has("message_sums"))
        definition.message_sums = in["message_sums"].integer_rows();
    if (in.has("crc_checks"))
        definition.crc_checks = in["crc_checks"].integer_rows();
    if (in.has("mask") && in["mask"].size() > 0) {
        sent.mask.clear();
        for (const int bit : in["mask"].integers()) {
            if (bit != 0 && bit != 1)
                in["mask"].fail("expected only 0 and 1");
            sent.mask.push_back(bit);
        }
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

soft_minimum read_soft_minimum(const json_reader& in)
{
    in.allow_only({ "pull", "reach", "share" });
    return { float(in["pull"].number()),
             float(in["reach"].number()),
             float(in["share"].number()) };
}

model read_model(const json_reader& in, const code_ptr& instead)
{
    in.expect_format(model_format, model_format_version);
    in.allow_only({ "format",     "version",     "name",         "command",
                    "seed",       "min_ebn0_db", "max_ebn0_db",  "sharing",
                    "rule",       "schedule",    "message_bits", "offset",
                    "iterations", "effort",      "gamma",        "beta",
                    "w_msg",      "w_ch",        "guide",        "gain_control",
                    "pan",        "rrd",         "code",         "input_map",
                    "soft_min",   "frame_pan" });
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
    if (read.structure.rule == check_rule::soft_min || in.has("soft_min"))
        read.soft_min = read_soft_minimum(in["soft_min"]);
    if (in.has("input_map"))
        read.map.llrs = in["input_map"].floats();
    read.w_msg = read_table(in["w_msg"]);
    read.w_ch = read_table(in["w_ch"]);
    if (in.has("pan"))
        read.pan = read_adapter(in["pan"]);
    if (in.has("frame_pan"))
        read.frame_pan = frame_network::from_flat(in["frame_pan"].floats());
    read.code = instead ? instead : read_code(in["code"]);
    read.validate();
    return read;
}

} // namespace

bool looks_like_model(std::string_view bytes, const std::string& path)
{
    if (std::filesystem::path(path).extension() == ".json")
        return true;
    // The first two signs, past any byte-order mark and in any encoding.
    std::string signs;
    for (const char byte : bytes.substr(0, 1024))
        if (byte > ' ' && byte <= '~' && signs.size() < 2)
            signs += byte;
    return signs.empty() || signs == "{\"" || signs == "{" || signs == "{}";
}

model parse_model(std::string_view bytes,
                  const std::string& source,
                  const code_ptr& instead)
{
    const std::string utf8 = normalise_text(bytes, source);
    return with_context(source, [&] { return read_model(json_reader(utf8), instead); });
}

} // namespace gr::wbp::core
