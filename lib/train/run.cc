// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/run.h"

#include "support/error.h"
#include "support/files.h"
#include "train/auto/best_decoder.h"
#include "train/mixture/frame_pan_fit.h"

#include <chrono>
#include <filesystem>
#include <system_error>

namespace gr::wbp::core
{
namespace
{

void check_files(const training_files& files, bool descends)
{
    if (!files.log.empty() && !descends)
        refuse("the log records the steps of gradient descent, and auto takes none "
               "unless steps is given, nor does mixture");
    if (!files.log.empty() && files.log == files.checkpoint)
        refuse("the log and the checkpoint must be different files");
    for (const std::string& path : { files.log, files.checkpoint }) {
        if (path == "-")
            refuse("the log and the checkpoint are rewritten as training goes, so they "
                   "must be files");
        if (!path.empty())
            check_writable(path);
    }
}

void resume_from(const std::string& path, trainer& running)
{
    const std::string bytes = read_file(path);
    with_context(path + ": cannot resume", [&] { running.resume(bytes); });
}

void save_progress(const trainer& running, const training_files& files)
{
    if (!files.checkpoint.empty())
        write_file(files.checkpoint, running.checkpoint());
    if (!files.log.empty())
        write_file(files.log, format_training_log(running.state()));
}

void descend(trainer& running, const training_files& files, training_observer& observer)
{
    using clock = std::chrono::steady_clock;
    const std::chrono::duration<double> interval(files.checkpoint_seconds);
    if (files.resume && std::filesystem::exists(files.checkpoint))
        resume_from(files.checkpoint, running);
    for (auto saved = clock::now(); !running.finished();) {
        running.advance();
        if (!observer.carry_on(&running))
            break;
        if (clock::now() - saved >= interval) {
            save_progress(running, files);
            saved = clock::now();
        }
    }
    save_progress(running, files);
}

void remove_checkpoint(const training_files& files)
{
    std::error_code absent;
    if (std::filesystem::is_regular_file(files.checkpoint, absent))
        std::filesystem::remove(files.checkpoint);
}

} // namespace

bool run_training(training_job job, training_observer& observer)
{
    const bool descends =
        !job.options.mixture && (!job.options.automatic || asks_for_descent(job.options));
    check_files(job.files, descends);
    if (job.origin.given->code->independent_rows().empty())
        refuse(job.origin.given->code->name(),
               " has no checks, so there is nothing to train");

    std::optional<recording_study> study;
    if (job.recorded) {
        const std::string source = job.recorded->source;
        with_context(source, [&] {
            study.emplace(job.origin, std::move(*job.recorded), job.threads);
        });
        job.origin.recorded = study->noise();
    }
    const auto warn_of = [&](const std::string& warning) {
        if (!warning.empty())
            observer.warn(warning);
    };
    const auto finish = [&](const model& trained) {
        observer.save(study ? study->with_map(trained) : trained);
        if (study) {
            const recording_report found = study->report(trained);
            observer.tell(found.text);
            warn_of(found.warning);
        }
    };

    if (job.options.mixture) {
        const auto trained = train_on_mixture(job.origin, job.options, job.threads, [&] {
            return observer.carry_on(nullptr);
        });
        if (trained)
            finish(*trained);
        return trained.has_value();
    }
    if (job.options.automatic) {
        const auto chosen = choose_decoder(job.origin, job.options, job.threads, [&] {
            return observer.carry_on(nullptr);
        });
        if (!chosen)
            return false;
        observer.tell(chosen->explanation);
        warn_of(chosen->warning);
        job.origin = chosen->origin;
    }
    if (!descends) {
        finish(*job.origin.given);
        return true;
    }

    trainer running(plan_training(job.origin, job.options), job.threads);
    descend(running, job.files, observer);
    if (!running.finished())
        return false;
    finish(running.state().best);
    remove_checkpoint(job.files);
    if (!study) { // With one, the held-out frames have judged.
        const training_summary summary = running.summary();
        observer.summarise(running, summary);
        warn_of(summary.warning);
    }
    return true;
}

} // namespace gr::wbp::core
