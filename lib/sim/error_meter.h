// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/bit_alignment.h"
#include "sim/error_counts.h"

#include <array>
#include <cstddef>

namespace gr::wbp::core
{

/// Compares decoded bits with sent ones or with a PRBS, and finds and keeps their
/// alignment. Its results do not depend on how the input is cut up.
class error_meter
{
public:
    /// The unread bits of one input, one a byte.
    struct bit_span {
        const std::uint8_t* data = nullptr;
        std::size_t size = 0;
        std::uint64_t position = 0;

        void advance(std::size_t count)
        {
            data += count;
            size -= count;
            position += count;
        }
    };

    error_meter(int frame_bits, int max_delay, std::optional<prbs_follower> prbs);

    /// Reads until it has counted one more frame (true), or needs more input (false).
    /// With a PRBS, `sent` is not used.
    bool count_frame(bit_span& sent, bit_span& decoded);

    /// The bits that each input must hold for count_frame() to make progress.
    int bits_needed() const;

    const error_counts& counts() const { return d_counts; }
    bool locked() const { return d_locked; }
    std::uint64_t lock_losses() const { return d_lock_losses; }
    std::int64_t delay() const { return d_delay; }
    void reset();

    /// Drops the alignment and any partial frame, and keeps the counts.
    void begin_stream();

private:
    bool search_delay(bit_span& sent, bit_span& decoded);
    bool search_prbs(bit_span& decoded);
    void lock(std::uint64_t position);
    bool compare(bit_span& sent, bit_span& decoded);
    void check_lock(std::uint64_t frame_errors);

    std::size_t d_frame_bits;
    int d_max_delay;
    std::optional<prbs_follower> d_prbs;
    bool d_locked = false;
    bool d_partial = false; // the frame in which it locked is not counted
    std::size_t d_compared = 0, d_errors = 0;             // in this frame
    std::uint64_t d_window_bits = 0, d_window_errors = 0; // since the last check
    error_counts d_counts;
    std::array<error_counts, 2> d_checkpoints; // the counts at the last two checks
    std::uint64_t d_lock_losses = 0;
    std::int64_t d_delay = 0;
};

} // namespace gr::wbp::core
