// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/blind_estimator.h"
#include "channel/gain_tracker.h"
#include "support/snr.h"

#include <algorithm>
#include <vector>

namespace gr::wbp::core
{

/// Follows the gain and the SNR of a stream from its past samples. The SNR changes only
/// at the end of a chunk, counted from the first sample, so buffer sizes do not matter.
template <class Sample>
class channel_tracker
{
public:
    /// The arguments are those of blind_estimator.
    channel_tracker(const demapper::statistics& signal,
                    double rate,
                    double ebn0_db,
                    double window)
        : d_real(signal.real),
          d_gain(window / 8, signal.weakest),
          d_estimator(signal, rate, ebn0_db, window),
          d_esn0_db(esn0_db_of(ebn0_db, rate)),
          d_chunk(32 * signal.dimensions),
          d_normalised(d_chunk.size())
    {
    }

    /// The samples left in this chunk.
    std::size_t room() const { return d_chunk.size() - d_filled; }

    /// Takes up to room() samples, and returns them scaled to a mean power of 1.
    const Sample* normalise(const Sample* samples, std::size_t count)
    {
        for (std::size_t i = 0; i < count; ++i) {
            const double power = power_of(samples[i], d_real);
            const auto event = d_gain.add(power);
            if (event == gain_tracker::event::jump) {
                d_estimator.forget();
                std::fill(d_chunk.begin(), d_chunk.end(), Sample());
            }
            // An impulse gets an ordinary LLR, and stays out of the estimate.
            const bool outlier = event == gain_tracker::event::outlier;
            const double scale = 1 / std::sqrt(outlier ? power : d_gain.power());
            d_normalised[i] = samples[i] * float(std::min(scale, 1e38));
            d_chunk[d_filled++] = outlier ? Sample() : samples[i];
        }
        if (room() == 0) {
            d_esn0_db = d_estimator.add(d_chunk.data(), d_chunk.size()).esn0_db;
            d_filled = 0;
        }
        return d_normalised.data();
    }

    double power() const { return d_gain.power(); }
    double esn0_db() const { return d_esn0_db; }

private:
    bool d_real;
    gain_tracker d_gain;
    blind_estimator d_estimator;
    double d_esn0_db;
    std::vector<Sample> d_chunk, d_normalised;
    std::size_t d_filled = 0;
};

} // namespace gr::wbp::core
