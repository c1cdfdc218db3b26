// SPDX-License-Identifier: GPL-3.0-or-later
#include "options/common_options.h"

#include "code/catalogue.h"
#include "code/options.h"
#include "io/console.h"
#include "model/shipped.h"

namespace gr::wbp::app
{
namespace
{

core::model_ptr with_schedule(core::model_ptr model, const std::string& schedule)
{
    if (schedule.empty())
        return model;
    auto changed = std::make_shared<core::model>(*model);
    changed->structure.schedule = core::schedule_named(schedule);
    return changed;
}

} // namespace

const char* const code_help = "a code's name (bch_63_36), a name with its matrix "
                              "(bch_63_36:cr) or a matrix file; see gr_wbp list";

void add_code_options(command_line& options, code_options& target)
{
    options.section("Code options, applied in this order");
    core::for_each_code_option(target, options.adder());
}

void add_decoder_flags(command_line& options,
                       core::decoder_options& target,
                       bool deciding)
{
    core::for_each_decoder_option(target, [&](const auto& each, auto& value) {
        if (each.decides != deciding)
            return;
        if constexpr (std::is_same_v<decltype(value), bool&>)
            options.flag(each.flag, core::text("do not ", each.help), value, false);
        else
            options.option(each.flag, each.placeholder, each.help, value);
    });
}

std::string decoder_choice::title() const
{
    if (!label.empty())
        return label;
    std::string typed = code + model;
    if (settings.osd_order)
        typed += core::text(" OSD order ", *settings.osd_order);
    else if (model.empty())
        typed += " plain BP";
    if (!schedule.empty())
        typed += ", " + schedule;
    if (settings.iterations)
        typed += core::text(", T = ", *settings.iterations);
    if (settings.effort)
        typed += core::text(", effort ", *settings.effort);
    if (!settings.early_stop)
        typed += ", no early stop";
    if (settings.min_confidence > 0)
        typed += core::text(", confidence ", settings.min_confidence);
    return typed;
}

std::string decoder_choice::file() const
{
    const std::string typed =
        model + (core::chooses_matrix(code) ? code.substr(0, code.rfind(':')) : code);
    return typed.find_first_of("./") == std::string::npos ? "" : typed;
}

core::model_ptr decoder_choice::load(int search_effort) const
{
    if (!model.empty() && search_effort != 0)
        refuse_usage(
            "model '", model, "' holds its own matrix; a search goes with --code");
    core::model_ptr loaded;
    try {
        loaded = model.empty() ? std::make_shared<const core::model>(core::plain_bp(
                                     core::load_code(code, changes, search_effort)))
                               : core::load_model(model, changes);
    } catch (const core::misplaced_options& error) {
        refuse_usage(error.what());
    }
    for (const std::string& warning : loaded->code->definition().warnings)
        warn(warning);
    return with_schedule(loaded, schedule);
}

what_options::what_options(command_line& options)
{
    options.section("WHAT");
    options.handle("code",
                   "CODE",
                   core::text("plain BP, 5 iterations, on ", code_help),
                   [this, &options](const std::string& name) {
                       options.forget_values();
                       start_next();
                       parse_value(name, d_current.code);
                   });
    options.handle("model",
                   "MODEL",
                   "the recommended decoder for a code's name (dvbs2_64800_32400) or a "
                   "matrix file, or a "
                   "parameter file",
                   [this, &options](const std::string& name) {
                       options.forget_values();
                       start_next();
                       parse_value(name, d_current.model);
                   });
    add_code_options(options, d_current.changes);
}

void what_options::add_decoder_options(command_line& options)
{
    options.section("Decoder options");
    add_decoder_flags(options, d_current.settings, true);
    options.option("schedule",
                   "ORDER",
                   "how the checks are updated: flooding (all at once) or layered (in "
                   "turn) (default: the model's)",
                   d_current.schedule);
}

void what_options::start_next()
{
    if (d_shared)
        d_earlier.push_back(d_current);
    else
        d_shared = d_current;
    d_current = *d_shared;
}

std::vector<decoder_choice> what_options::all() const
{
    if (!d_shared)
        refuse_usage("--code or --model is required");
    auto choices = d_earlier;
    choices.push_back(d_current);
    return choices;
}

decoder_choice what_options::only() const
{
    if (!d_earlier.empty())
        refuse_usage("give only one --code or --model");
    return all().front();
}

} // namespace gr::wbp::app
