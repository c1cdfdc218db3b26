// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/simulator.h"

#include "sim/trial_runner.h"
#include "support/worker_pool.h"

#include <algorithm>
#include <chrono>
#include <limits>

namespace gr::wbp::core
{
namespace
{

constexpr std::uint64_t no_error_limit = std::numeric_limits<std::uint64_t>::max();

/// Threads and ranks meet after each round of frames. No count depends on these sizes.
constexpr double round_seconds = 0.25;
constexpr std::uint64_t first_round_frames = 32; ///< for each thread
constexpr std::uint64_t min_task_frames = 64;
constexpr std::uint64_t task_bits = 1 << 16; ///< so that a task's LLRs stay in the cache

const cluster lone_process;

/// Grows rounds towards round_seconds, but not far past the stop rule's likely end.
std::uint64_t next_round_frames(std::uint64_t last_frames,
                                double last_seconds,
                                const error_counts& counts,
                                const stop_rule& stop)
{
    double frames =
        double(last_frames) * std::min(4.0, round_seconds / (last_seconds + 1e-6));
    if (stop.frame_errors > counts.frame_errors && counts.frame_errors > 0)
        frames = std::min(frames,
                          double(stop.frame_errors - counts.frame_errors) / counts.fer());
    return std::uint64_t(frames);
}

} // namespace

simulator::simulator(const model_ptr& model,
                     const decoder_options& options,
                     const link_setup& link,
                     const cluster* ranks)
    : d_code(model->code),
      d_link(link),
      d_ranks(ranks ? *ranks : lone_process),
      d_pool(std::make_unique<worker_pool>(options.threads))
{
    d_runners.reserve(d_pool->size());
    for (int worker = 0; worker < d_pool->size(); ++worker)
        d_runners.push_back(std::make_unique<trial_runner>(model, options));
}

simulator::~simulator() = default;

sim_counts simulator::run(double ebn0_db,
                          const stop_rule& stop,
                          std::uint64_t seed,
                          sim_counts counts,
                          const observer& watch)
{
    using clock = std::chrono::steady_clock;
    const frame_source source(d_code, ebn0_db, seed, d_link);
    std::uint64_t least_frames = first_round_frames * d_pool->size();
    d_ranks.sum(&least_frames, 1);

    for (std::uint64_t frames = 0; !stop.met(counts);) {
        const std::uint64_t done = counts.message.frames;
        frames = std::min(std::max(frames, least_frames), stop.max_frames - done);
        const std::uint64_t error_limit =
            stop.frame_errors ? stop.frame_errors - counts.message.frame_errors
                              : no_error_limit;
        const auto start = clock::now();
        auto round = run_share(source, done, frames, error_limit).flatten();
        d_ranks.sum(round.data(), round.size());
        counts += sim_counts::from(round);

        // Summed, so that all ranks stop together and choose the same next round.
        std::array<std::uint64_t, 2> agreed = {
            std::uint64_t((clock::now() - start) / std::chrono::microseconds(1)),
            watch && !watch(counts)
        };
        d_ranks.sum(agreed.data(), agreed.size());
        const auto [microseconds, interruptions] = agreed;
        if (interruptions > 0)
            break;
        frames = next_round_frames(
            frames, 1e-6 * double(microseconds) / d_ranks.size(), counts.message, stop);
    }
    return counts;
}

sim_counts simulator::run_share(const frame_source& source,
                                std::uint64_t first,
                                std::uint64_t frames,
                                std::uint64_t error_limit)
{
    const std::uint64_t begin = first + frames * d_ranks.rank() / d_ranks.size();
    const std::uint64_t end = first + frames * (d_ranks.rank() + 1) / d_ranks.size();
    const std::uint64_t task_frames =
        std::min((end - begin) / d_pool->size() + 1,
                 std::max(min_task_frames, task_bits / d_code->n()));
    const auto run_task = [&](std::size_t task, int worker, std::uint64_t limit) {
        const std::uint64_t from = begin + task * task_frames;
        return d_runners[worker]->run(
            source, from, std::min(task_frames, end - from), limit);
    };

    std::vector<sim_counts> tasks((end - begin + task_frames - 1) / task_frames);
    d_pool->run(tasks.size(), [&](std::size_t task, int worker) {
        tasks[task] = run_task(task, worker, no_error_limit);
    });

    std::uint64_t errors = 0;
    for (const auto& task : tasks)
        errors += task.message.frame_errors;
    std::uint64_t wanted = error_limit - std::min(error_limit, d_ranks.sum_below(errors));
    sim_counts share;
    for (std::size_t task = 0; task < tasks.size() && wanted > 0; ++task) {
        // The task that reaches the limit runs again, to end on the exact frame.
        if (tasks[task].message.frame_errors >= wanted)
            tasks[task] = run_task(task, 0, wanted);
        share += tasks[task];
        wanted -= tasks[task].message.frame_errors;
    }
    return share;
}

} // namespace gr::wbp::core
