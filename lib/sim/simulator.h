// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/link.h"
#include "decode/decoder.h"
#include "sim/cluster.h"
#include "sim/sim_counts.h"

#include <functional>

namespace gr::wbp::core
{

class frame_source;
class trial_runner;

/// A point ends on the very frame that reaches either limit.
struct stop_rule {
    std::uint64_t frame_errors = 100; ///< of the message; 0: no limit
    std::uint64_t max_frames = 10'000'000;

    bool met(const sim_counts& counts) const
    {
        return counts.message.frames >= max_frames ||
               (frame_errors > 0 && counts.message.frame_errors >= frame_errors);
    }
};

/// Measures a decoder on random codewords. The counts depend on the seed, the SNR and the
/// stop rule alone: not on threads, ranks or interruptions. The same seed gives every
/// decoder the same noise.
class simulator
{
public:
    /// Sees the counts a few times a second, and returns false to interrupt the point.
    using observer = std::function<bool(const sim_counts&)>;

    /// Runs on options.threads threads. `ranks` may be null, and must outlive this.
    simulator(const model_ptr& model,
              const decoder_options& options,
              const link_setup& link = {},
              const cluster* ranks = nullptr);
    ~simulator();

    /// Carries on from `counts`, which an earlier run with this seed and SNR returned.
    sim_counts run(double ebn0_db,
                   const stop_rule& stop,
                   std::uint64_t seed,
                   sim_counts counts = {},
                   const observer& watch = {});

private:
    /// This rank's share of `frames` frames, up to the one that brings the frame errors
    /// of all ranks to `error_limit`.
    sim_counts run_share(const frame_source& source,
                         std::uint64_t first,
                         std::uint64_t frames,
                         std::uint64_t error_limit);

    code_ptr d_code;
    link_setup d_link;
    const cluster& d_ranks;
    std::unique_ptr<worker_pool> d_pool;
    std::vector<std::unique_ptr<trial_runner>> d_runners;
};

} // namespace gr::wbp::core
