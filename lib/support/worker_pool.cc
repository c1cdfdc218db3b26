// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/worker_pool.h"

#include "support/error.h"
#include "support/limits.h"

#include <chrono>
#include <system_error>
#include <utility>

namespace gr::wbp::core
{
namespace
{

/// Waking a sleeping thread takes as long as a short job, so poll briefly first.
template <class Condition>
void poll_briefly(const Condition& met)
{
    using clock = std::chrono::steady_clock;
    const auto deadline = clock::now() + std::chrono::microseconds(200);
    while (!met() && clock::now() < deadline)
        std::this_thread::yield();
}

} // namespace

worker_pool::worker_pool(int threads)
{
    if (threads < 0 || threads > limits::threads)
        refuse("threads is ",
               threads,
               "; it must be from 0 (all cores) to ",
               limits::threads);
    if (threads == 0)
        threads = static_cast<int>(std::thread::hardware_concurrency());
    try {
        for (int worker = 1; worker < threads; ++worker)
            d_threads.emplace_back([this, worker] { serve(worker); });
    } catch (const std::system_error& error) {
        stop();
        refuse("cannot start ", threads, " threads: ", error.what());
    }
}

worker_pool::~worker_pool() { stop(); }

void worker_pool::stop()
{
    {
        const std::lock_guard lock(d_mutex);
        d_stopping = true;
    }
    d_started.notify_all();
    for (auto& thread : d_threads)
        thread.join();
}

void worker_pool::run_erased(std::size_t tasks, const void* job, caller call)
{
    if (d_threads.empty() || tasks < 2) {
        for (std::size_t task = 0; task < tasks; ++task)
            call(job, task, 0);
        return;
    }
    std::unique_lock lock(d_mutex);
    d_job = job;
    d_call = call;
    d_tasks = tasks;
    d_next_task = 0;
    d_open = true;
    ++d_round;
    lock.unlock();
    d_started.notify_all();

    take_tasks(0);
    poll_briefly([this] { return d_busy == 0; });
    lock.lock();
    d_open = false;
    d_finished.wait(lock, [this] { return d_busy == 0; });
    if (d_failure)
        std::rethrow_exception(std::exchange(d_failure, nullptr));
}

void worker_pool::serve(int worker)
{
    for (std::size_t seen = 0;;) {
        poll_briefly([&] { return d_round != seen; });
        std::unique_lock lock(d_mutex);
        d_started.wait(lock, [&] { return d_stopping || d_round != seen; });
        if (d_stopping)
            return;
        seen = d_round;
        if (!d_open)
            continue;
        ++d_busy;
        lock.unlock();
        take_tasks(worker);
        lock.lock();
        --d_busy;
        d_finished.notify_one();
    }
}

void worker_pool::take_tasks(int worker)
{
    try {
        for (std::size_t task = d_next_task++; task < d_tasks; task = d_next_task++)
            d_call(d_job, task, worker);
    } catch (...) {
        const std::lock_guard lock(d_mutex);
        d_failure = std::current_exception();
    }
}

} // namespace gr::wbp::core
