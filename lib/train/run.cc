// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/run.h"

#include "support/error.h"
#include "support/files.h"

#include <chrono>
#include <filesystem>
#include <system_error>

namespace gr::wbp::core
{
namespace
{

void check_files(const training_files& files)
{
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

} // namespace

void run_training(trainer& running,
                  const training_files& files,
                  const std::function<bool()>& carry_on)
{
    using clock = std::chrono::steady_clock;
    const std::chrono::duration<double> interval(files.checkpoint_seconds);
    check_files(files);
    if (files.resume && std::filesystem::exists(files.checkpoint))
        resume_from(files.checkpoint, running);
    for (auto saved = clock::now(); !running.finished();) {
        running.advance();
        if (!carry_on())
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

} // namespace gr::wbp::core
