// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ft8/slot_spectrum.h"

namespace gr::wbp::core::ft8
{

/// Looks for Costas arrays in a spectrogram, in steps of a quarter of a symbol and half a
/// tone.
class sync_search
{
public:
    /// The range of the lowest tone.
    sync_search(double low_hz, double high_hz);

    /// The likely places of signals, the clearest first.
    std::vector<place> find(const slot_spectrum& slot);

    /// The power of the noise in one tone's width around `hz`, as of the last find(), on
    /// the scale of a baseband.
    float noise_near(double hz) const;

private:
    void make_spectrogram(const slot_spectrum& slot);
    void score_lag(int lag);
    bool is_peak(int lag, int column) const;

    int d_first_column, d_columns, d_stride;
    fourier_transform d_to_time, d_to_columns;
    /// By step and column: the power, its sum over a signal's tones, and their weight.
    std::vector<float> d_power, d_band, d_weight;
    std::vector<float> d_mean_power; ///< by column
    std::vector<float> d_scores;     ///< by lag and column
};

} // namespace gr::wbp::core::ft8
