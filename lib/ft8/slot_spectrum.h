// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ft8/fourier.h"
#include "ft8/protocol.h"

#include <cmath>
#include <vector>

namespace gr::wbp::core::ft8
{

/// A slot is padded with silence to 128 symbols. Time is circular, so what comes before
/// the slot stands at the end.
constexpr int padded_symbols = 128;
constexpr double padded_seconds = padded_symbols * symbol_seconds;
constexpr double bin_hz = 1 / padded_seconds;
constexpr int bins_per_tone = padded_symbols;

/// One signal is handled at 200 complex samples a second, with its lowest tone near 0 Hz.
constexpr int samples_per_symbol = 32;
constexpr double baseband_rate = samples_per_symbol / symbol_seconds;
constexpr int baseband_size = padded_symbols * samples_per_symbol;
constexpr int signal_samples = symbol_count * samples_per_symbol;
constexpr int wrapped(int sample) { return sample & (baseband_size - 1); }

/// Where a signal is: its start in baseband samples, and the frequency of its lowest
/// tone.
struct place {
    double start = 0, hz = 0;

    int bin() const { return int(std::lround(hz / bin_hz)); }
};

/// One Fourier transform of a whole slot, from which signals are cut and subtracted.
/// Nothing after it depends on the sample rate, so there is no resampler.
class slot_spectrum
{
public:
    /// The bins from 0 to 6400 Hz.
    static constexpr int size = 1 << 17;

    explicit slot_spectrum(double sample_rate);

    /// Takes any values at any level and with any DC offset, and at most a slot of them.
    void load(const float* audio, std::size_t count);

    const complex* bins() const { return &d_bins[margin]; }
    /// The length of the audio, in baseband samples.
    int duration() const { return d_duration; }

    /// The 200 Hz around the signal whose lowest tone is in `bin`, valid until the next
    /// call. narrow_baseband() keeps little more than the tones.
    const complex* baseband(int bin);
    const complex* narrow_baseband(int bin);

    /// Adds `factor` times a baseband signal.
    void add(int bin, const std::vector<complex>& signal, float factor);

private:
    static constexpr int margin = baseband_size;

    double d_sample_rate;
    int d_padded_samples, d_duration = 0;
    fourier_transform d_whole, d_to_time, d_to_bins;
    std::vector<complex> d_bins;
    std::vector<float> d_taper;
};

} // namespace gr::wbp::core::ft8
