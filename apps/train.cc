// SPDX-License-Identifier: GPL-3.0-or-later
#include "common_options.h"
#include "console.h"
#include "model/json_writer.h"
#include "model/model_file.h"
#include "subcommands.h"
#include "support/files.h"
#include "train/trainer.h"

#include <filesystem>
#include <iostream>

namespace gr::wbp::app
{
namespace
{

/// How a run is carried out. None of it changes the model, so none of it is recorded.
struct run_settings {
    std::string output, log, checkpoint;
    double checkpoint_seconds = 10;
    int threads = 0;
    bool resume = false, quiet = false;
};

void add_training_options(command_line& options, core::training_options& target)
{
    const auto add =
        [&](const char* name, const char* placeholder, const char* help, auto& value) {
            if constexpr (std::is_same_v<decltype(value), bool&>)
                options.flag(name, help, value);
            else
                options.option(name, placeholder, help, value);
        };
    options.section("The decoder");
    core::for_each_structure_option(target, add);
    options.section("The recipe; the defaults need no tuning");
    core::for_each_recipe_option(target, add);
}

std::string words_of(const decoder_choice& choice)
{
    if (!choice.model.empty())
        return core::option_words("model", choice.model);
    std::string words = core::option_words("code", choice.code);
    const auto add = [&](bool given, const char* name, const std::string& value) {
        words += given ? core::option_words(name, value) : "";
    };
    const auto add_list = [&](const char* name, const std::vector<int>& positions) {
        const std::string bracketed = core::json_text::list(positions);
        add(!positions.empty(), name, bracketed.substr(1, bracketed.size() - 2));
    };
    const code_options& changes = choice.changes;
    words += changes.generator ? " --generator" : "";
    words += changes.transposed ? " --transposed" : "";
    add(!changes.variable.empty(), "variable", changes.variable);
    add(changes.shorten != 0, "shorten", std::to_string(changes.shorten));
    words += changes.extend ? " --extend" : "";
    words += changes.reverse ? " --reverse" : "";
    add_list("info-positions", changes.info_positions);
    add_list("puncture", changes.puncture);
    add(!changes.mask.empty(), "mask", changes.mask);
    return words;
}

/// Finds now what would fail after the run.
void prepare_files(run_settings& run)
{
    namespace fs = std::filesystem;
    core::check_writable(run.output);
    const bool is_file =
        run.output != "-" && (!fs::exists(run.output) || fs::is_regular_file(run.output));
    if (run.checkpoint.empty() && is_file)
        run.checkpoint = run.output + ".checkpoint";
    if (run.resume && run.checkpoint.empty())
        refuse_usage("--resume needs --checkpoint when -o is not a file");
    if (run.log == run.output || run.checkpoint == run.output ||
        (!run.log.empty() && run.log == run.checkpoint))
        refuse_usage("-o, --log and --checkpoint must be different files");
    if (run.log == "-" || run.checkpoint == "-")
        refuse_usage("--log and --checkpoint are rewritten as training goes, so they "
                     "must be files");
    for (const std::string& path : { run.log, run.checkpoint })
        if (!path.empty())
            core::check_writable(path);
}

void resume(core::trainer& trainer, const std::string& path)
{
    const std::string bytes = core::read_file(path);
    try {
        trainer.resume(bytes);
    } catch (const core::input_error& error) {
        core::refuse(path, ": cannot resume: ", error.what());
    }
}

void save_log(const core::trainer& trainer, const run_settings& run)
{
    if (!run.log.empty())
        core::write_file(run.log, core::format_training_log(trainer.state()));
}

void save_progress(const core::trainer& trainer, const run_settings& run)
{
    if (!run.checkpoint.empty())
        core::write_file(run.checkpoint, trainer.checkpoint());
    save_log(trainer, run);
}

void train_until_stopped(core::trainer& trainer, const run_settings& run)
{
    using clock = std::chrono::steady_clock;
    progress_line progress;
    auto saved = clock::now();
    auto shown = saved;
    do {
        if (!trainer.finished())
            trainer.advance();
        const auto now = clock::now();
        if (!run.quiet && now - shown > std::chrono::milliseconds(200)) {
            progress.show(formatted("step %d of %d, best validation BER %.3e",
                                    trainer.state().step,
                                    trainer.plan().steps,
                                    trainer.state().best_score));
            shown = now;
        }
        if (std::chrono::duration<double>(now - saved).count() >=
            run.checkpoint_seconds) {
            save_progress(trainer, run);
            saved = clock::now();
        }
    } while (!trainer.finished() && !interrupted());
}

std::string format_summary(const core::trainer& trainer,
                           const core::training_summary& summary)
{
    std::string table = "Eb/N0 dB  plain BP BER";
    table += summary.given.empty() ? "   trained BER" : "    before BER   trained BER";
    std::vector<core::parameter> shown;
    for (const core::parameter which : core::all_parameters)
        if (trainer.plan().trains(which)) {
            shown.push_back(which);
            table += formatted("%8s", name_of(which).c_str());
        }
    for (std::size_t i = 0; i < summary.ebn0_db.size(); ++i) {
        table += formatted("\n%8.2f", summary.ebn0_db[i]);
        for (const auto* bers : { &summary.plain_bp, &summary.given, &summary.trained })
            table += bers->empty() ? "" : formatted("%14.2e", (*bers)[i]);
        for (const core::parameter which : shown)
            table += formatted(
                "%8.3f", mean_value(trainer.state().best, which, summary.ebn0_db[i]));
    }
    return table +
           formatted("\nKept step %d of %d. These BERs are quick estimates; gr_wbp sim "
                     "measures them.\n",
                     trainer.state().best_step,
                     trainer.plan().steps);
}

void finish(const core::trainer& trainer, const run_settings& run)
{
    core::save_model(trainer.state().best, run.output);
    save_log(trainer, run);
    std::error_code absent;
    if (std::filesystem::is_regular_file(run.checkpoint, absent))
        std::filesystem::remove(run.checkpoint);
    const core::training_summary summary = trainer.summary();
    if (run.output == "-")
        std::cerr << format_summary(trainer, summary);
    else
        print(format_summary(trainer, summary));
    if (!summary.warning.empty())
        std::cerr << "gr_wbp train: warning: " << summary.warning << '\n';
}

} // namespace

int run_train(const arguments& words)
{
    run_settings run;
    core::training_options asked;
    command_line options(
        "train WHAT -o FILE [OPTIONS]",
        "Trains a decoder for a code, or trains a model further, and writes a parameter "
        "file.\n"
        "For example: gr_wbp train --code bch_63_36:cr --pan -o my_model.json");
    options.option("output-file,o", "FILE", "the parameter file to write", run.output);
    options.option(
        "log", "FILE", "save the loss and the parameters, for gr_wbp_plot", run.log);
    options.flag("resume", "carry on from the checkpoint, if it exists", run.resume);
    options.option("checkpoint",
                   "FILE",
                   "kept until the run ends (default: the -o file's name "
                   "with .checkpoint)",
                   run.checkpoint);
    options.option("checkpoint-seconds",
                   "S",
                   "between checkpoints (default 10)",
                   run.checkpoint_seconds);
    options.option("threads",
                   "N",
                   "changes the speed only (default: one for each core)",
                   run.threads);
    options.flag("quiet,q", "show no progress", run.quiet);
    add_training_options(options, asked);
    what_options what(options);
    if (!options.parse(words))
        return 0;
    const decoder_choice choice = what.only();
    options.require("output-file");
    prepare_files(run);

    core::trainer trainer(
        core::plan_training({ choice.load(), !choice.model.empty(), words_of(choice) },
                            asked),
        run.threads);
    if (run.resume && std::filesystem::exists(run.checkpoint))
        resume(trainer, run.checkpoint);
    if (!run.quiet)
        std::cerr << "Training " << trainer.plan().initial.name << ": "
                  << trainer.plan().steps - trainer.state().step << " steps of "
                  << trainer.plan().batch << " frames\n";
    catch_interrupts();
    train_until_stopped(trainer, run);
    if (trainer.finished()) {
        finish(trainer, run);
        return 0;
    }
    save_progress(trainer, run);
    std::cerr << "Stopped at step " << trainer.state().step
              << (run.checkpoint.empty() ? ".\n" : "; add --resume to carry on.\n");
    return exit_interrupted;
}

} // namespace gr::wbp::app
