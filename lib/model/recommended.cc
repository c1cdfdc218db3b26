// SPDX-License-Identifier: GPL-3.0-or-later
#include "model/recommended.h"

#include "code/catalogue.h"
#include "code/elimination.h"
#include "code/search/matrices.h"
#include "model/iterations.h"
#include "model/json_reader.h"
#include "model/model_file.h"
#include "model/shipped.h"
#include "support/error.h"
#include "support/files.h"
#include "support/parse.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace gr::wbp::core
{
namespace
{

model borrowed(const std::string& lender, const code_ptr& decoded)
{
    const std::string file = shipped_file(lender);
    model made = parse_model(read_file(file), file, decoded);
    made.command = "the weights of the shipped model " + made.name;
    made.name = decoded->name();
    return made;
}

/// Of models named PREFIX_N_K. The weights follow the rate far more than the length.
std::string nearest_model(const std::vector<std::string>& names, const code& wanted)
{
    const auto log_odds = [](double message, double all) {
        return std::log(message / std::max(all - message, 1.0));
    };
    const auto unlikeness = [&](const std::string& name) {
        const auto parts = split(name, "_");
        const int n = parse_count(parts.end()[-2]).value_or(1);
        const int k = parse_count(parts.back()).value_or(1);
        return std::abs(log_odds(wanted.k(), wanted.carried()) - log_odds(k, n)) +
               0.25 * std::abs(std::log(double(wanted.carried()) / n));
    };
    return *std::min_element(names.begin(), names.end(), [&](auto& a, auto& b) {
        return unlikeness(a) < unlikeness(b);
    });
}

/// The shipped model that was trained for this very code, or null.
model_ptr trained_for(const code& wanted)
{
    // The paper's decoders, which need true LLRs, are not recommended.
    static const auto lengths_of_models = [] {
        std::vector<std::pair<std::string, int>> all;
        for (const std::string& name : shipped_model_names())
            if (const json_reader file(read_file(shipped_file(name)));
                file.has("gain_control") && file["code"].has("columns"))
                all.emplace_back(name, file["code"]["columns"].integer());
        return all;
    }();
    for (const auto& [name, columns] : lengths_of_models)
        if (columns == wanted.h().columns())
            if (model_ptr shipped = load_model(name);
                same_code(shipped->code->h(), wanted.h()))
                return shipped;
    return nullptr;
}

code_ptr with_matrix(const code_ptr& given, sparse_matrix h)
{
    if (h.edge_column() == given->h().edge_column())
        return given;
    code_definition changed = given->definition();
    changed.h = std::move(h);
    return std::make_shared<const code>(std::move(changed));
}

model by_traits(const code_ptr& decoded)
{
    const code_traits& traits = decoded->traits();
    if (!traits.is_ldpc())
        return borrowed(
            nearest_model(
                { "bch_31_16", "bch_63_36", "bch_63_45", "bch_63_51", "bch_127_64" },
                *decoded),
            decoded);
    // On such small codes, plain min-sum guides the search as well, and is quicker.
    if (decoded->carried() <= lengths::small)
        return borrowed(nearest_model({ "families/nr_graph_2_128_96",
                                        "families/nr_graph_2_160_80",
                                        "families/nr_graph_2_200_40" },
                                      *decoded),
                        decoded);
    const std::string tuned = text("families/ldpc_", decoded->n(), '_', decoded->k());
    return std::filesystem::exists(shipped_file(tuned)) ? borrowed(tuned, decoded)
                                                        : ldpc_model(decoded);
}

int effort_for(const code& decoded, const model& lent, bool was_trained)
{
    const code_traits& traits = decoded.traits();
    if (traits.is_ldpc() && !traits.is_tangled)
        return traits.is_long || decoded.h().columns() > limits::osd_columns
                   ? 0
                   : std::max(lent.effort, traits.has_short_cycles ? 3 : 2);
    if (decoded.h().columns() > limits::osd_columns)
        return traits.bch ? 1 : 0;
    if (was_trained || traits.family == code_family::bch ||
        traits.family == code_family::reed_muller)
        return traits.is_long ? 1 : std::max(lent.effort, 2);
    // Without algebra or BP to lean on, it takes this much to come near ML.
    return decoded.carried() - decoded.k() > 64 ? 4 : 3;
}

} // namespace

model ldpc_model(const code_ptr& decoded) { return borrowed("families/ldpc", decoded); }

model recommended_model(const code_ptr& given,
                        matrix_origin matrix,
                        const std::string& parent)
{
    const model_ptr same =
        given->h().columns() <= lengths::longest_short ? trained_for(*given) : nullptr;
    // A standard's matrix is part of what its name means.
    const bool keeps = matrix == matrix_origin::chosen || given->definition().standard;
    const code_ptr decoded = same && !keeps ? with_matrix(given, same->code->h())
                             : matrix == matrix_origin::file
                                 ? with_matrix(given, recommended_matrix(*given))
                                 : given;

    const std::string lender = same ? same->name : parent;
    model made = lender.empty() ? by_traits(decoded) : borrowed(lender, decoded);
    made.effort = effort_for(*decoded, made, !lender.empty());
    // BP is of no use on so many dense checks.
    const bool skips_bp = made.effort > 0 && !decoded->traits().is_ldpc() &&
                          decoded->h().columns() > lengths::small;
    return skips_bp ? with_iterations(made, 0) : made;
}

} // namespace gr::wbp::core
