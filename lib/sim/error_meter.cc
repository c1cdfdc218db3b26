// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/error_meter.h"

#include "support/error.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace gr::wbp::core
{

error_meter::error_meter(int frame_bits, int max_delay, std::optional<prbs_follower> prbs)
    : d_frame_bits(in_range("frame_bits", frame_bits, 1, 1 << 24)),
      // A search must fit well inside GNU Radio's default buffer.
      d_max_delay(in_range("max_delay", max_delay, 0, 16384)),
      d_prbs(prbs)
{
    begin_stream();
    if (prbs && max_delay != 0)
        refuse("a PRBS needs no delay search: set max_delay to 0");
}

int error_meter::bits_needed() const
{
    return d_locked || d_prbs ? 1 : alignment_window + d_max_delay;
}

void error_meter::reset()
{
    d_counts = {};
    d_checkpoints = {};
    d_lock_losses = 0;
}

void error_meter::begin_stream()
{
    d_locked = d_max_delay == 0 && !d_prbs;
    d_partial = false;
    d_compared = d_errors = 0;
    d_window_bits = d_window_errors = 0;
}

bool error_meter::count_frame(bit_span& sent, bit_span& decoded)
{
    while (d_locked || (d_prbs ? search_prbs(decoded) : search_delay(sent, decoded))) {
        if (!compare(sent, decoded))
            return false;
        d_compared = 0;
        const std::size_t errors = std::exchange(d_errors, 0);
        if (std::exchange(d_partial, false))
            continue;
        d_counts.add_frame(d_frame_bits, errors);
        if (d_prbs || d_max_delay > 0)
            check_lock(errors);
        return true;
    }
    return false;
}

bool error_meter::search_delay(bit_span& sent, bit_span& decoded)
{
    while (std::min(sent.size, decoded.size) >= std::size_t(bits_needed())) {
        if (const auto delay = find_delay(sent.data, decoded.data, d_max_delay)) {
            (*delay > 0 ? decoded : sent).advance(std::abs(*delay));
            d_delay = std::int64_t(decoded.position - sent.position);
            lock(sent.position);
            return true;
        }
        // Wider searches come less often, so that noise costs the same for each bit.
        const int step = std::max(alignment_window, d_max_delay / 4);
        sent.advance(step);
        decoded.advance(step);
    }
    return false;
}

bool error_meter::search_prbs(bit_span& decoded)
{
    while (decoded.size > 0 && !d_locked) {
        const bool learnt = d_prbs->learn(*decoded.data);
        decoded.advance(1);
        if (learnt)
            lock(decoded.position);
    }
    return d_locked;
}

void error_meter::lock(std::uint64_t position)
{
    d_locked = true;
    d_compared = position % d_frame_bits;
    d_partial = d_compared != 0;
    d_checkpoints = { d_counts, d_counts };
}

/// True at the end of a frame.
bool error_meter::compare(bit_span& sent, bit_span& decoded)
{
    std::size_t count = std::min(d_frame_bits - d_compared, decoded.size);
    unsigned errors = 0;
    if (d_prbs) {
        for (std::size_t i = 0; i < count; ++i)
            errors += (d_prbs->next() ^ decoded.data[i]) & 1;
    } else {
        count = std::min(count, sent.size);
        for (std::size_t i = 0; i < count; ++i)
            errors += (sent.data[i] ^ decoded.data[i]) & 1;
        sent.advance(count);
    }
    decoded.advance(count);
    d_errors += errors;
    d_compared += count;
    return d_compared == d_frame_bits;
}

void error_meter::check_lock(std::uint64_t frame_errors)
{
    d_window_bits += d_frame_bits;
    d_window_errors += frame_errors;
    if (d_window_bits < alignment_window)
        return;
    if (3 * d_window_errors > d_window_bits) {
        // The slip may have come late in the window before this one.
        d_counts = d_checkpoints[0];
        d_locked = false;
        ++d_lock_losses;
    }
    d_checkpoints = { d_checkpoints[1], d_counts };
    d_window_bits = d_window_errors = 0;
}

} // namespace gr::wbp::core
