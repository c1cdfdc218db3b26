// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::wbp::core
{

/// Fork and join on threads that stay alive. A run allocates nothing.
class worker_pool
{
public:
    /// `threads` counts the caller; 0 means one for each core.
    explicit worker_pool(int threads);
    ~worker_pool();

    int size() const { return static_cast<int>(d_threads.size()) + 1; }

    /// Calls job(task, worker) for each task below `tasks`, and waits for them all.
    /// Workers are numbered from 0, the caller. A job's exception is rethrown here.
    template <class Job>
    void run(std::size_t tasks, const Job& job)
    {
        run_erased(tasks, &job, [](const void* erased, std::size_t task, int worker) {
            (*static_cast<const Job*>(erased))(task, worker);
        });
    }

private:
    using caller = void (*)(const void*, std::size_t, int);

    void run_erased(std::size_t tasks, const void* job, caller call);
    void serve(int worker);
    void take_tasks(int worker);
    void stop();

    std::mutex d_mutex;
    std::condition_variable d_started, d_finished;
    const void* d_job = nullptr;
    caller d_call = nullptr;
    std::size_t d_tasks = 0;
    std::atomic<std::size_t> d_next_task{ 0 }, d_round{ 0 };
    std::atomic<int> d_busy{ 0 };
    bool d_open = false, d_stopping = false;
    std::exception_ptr d_failure;
    std::vector<std::thread> d_threads;
};

} // namespace gr::wbp::core
