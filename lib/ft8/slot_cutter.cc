// SPDX-License-Identifier: GPL-3.0-or-later
#include "ft8/slot_cutter.h"

#include "ft8/protocol.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core::ft8
{

slot_cutter::slot_cutter(double sample_rate, std::function<void(const slot&)> take)
    : d_sample_rate(sample_rate),
      d_slot_samples(std::size_t(std::lround(slot_seconds * sample_rate))),
      d_take(std::move(take))
{
    d_slot.audio.reserve(d_slot_samples);
}

double slot_cutter::time() const
{
    return d_slot.time + double(d_slot.audio.size()) / d_sample_rate;
}

void slot_cutter::set_time(double seconds)
{
    const double start = slot_seconds * std::floor(seconds / slot_seconds);
    if (start != d_slot.time)
        flush();
    d_slot.time = start;
    const auto place = std::size_t(std::lround((seconds - start) * d_sample_rate));
    d_slot.audio.resize(std::min(place, d_slot_samples));
    d_heard = std::min(d_heard, d_slot.audio.size());
}

void slot_cutter::push(const float* samples, std::size_t count)
{
    while (count > 0) {
        const std::size_t taken = std::min(count, d_slot_samples - d_slot.audio.size());
        d_slot.audio.insert(d_slot.audio.end(), samples, samples + taken);
        d_heard += taken;
        samples += taken;
        count -= taken;
        if (d_slot.audio.size() == d_slot_samples)
            flush();
    }
}

void slot_cutter::flush()
{
    constexpr double least_seconds = symbol_seconds * message_bits / bits_per_symbol;
    if (double(d_heard) >= least_seconds * d_sample_rate)
        d_take(d_slot);
    d_slot.time += slot_seconds;
    d_slot.audio.clear();
    d_heard = 0;
}

void slot_cutter::reset()
{
    d_heard = 0;
    flush();
    d_slot.time = 0;
}

} // namespace gr::wbp::core::ft8
