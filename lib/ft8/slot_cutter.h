// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace gr::wbp::core::ft8
{

struct slot {
    double time = 0;          ///< of its start, in seconds: a multiple of 15
    std::vector<float> audio; ///< with silence in place of what was missed at its start
};

/// Cuts a stream of audio into slots. The stream starts at time 0.
class slot_cutter
{
public:
    /// `take` gets each slot in which enough was heard to hold a message.
    slot_cutter(double sample_rate, std::function<void(const slot&)> take);

    /// The time of the next sample.
    double time() const;
    void set_time(double seconds);

    void push(const float* samples, std::size_t count);

    /// Hands over the slot that has begun, and starts the next.
    void flush();

    /// Drops the slot that has begun, and goes back to time 0.
    void reset();

private:
    double d_sample_rate;
    std::size_t d_slot_samples, d_heard = 0;
    std::function<void(const slot&)> d_take;
    slot d_slot;
};

} // namespace gr::wbp::core::ft8
