// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::wbp::core
{

/// Soft values for the bits of M-ary frequency-shift keying. They are positive for bit 1,
/// and a symbol's highest bit comes first.
class fsk_demapper
{
public:
    static constexpr int max_tones = 256;

    /// `tones` is a power of two. `tone_map` has the tone for each value of a symbol's
    /// bits; if it is empty, the value is the tone.
    fsk_demapper(int tones, std::vector<int> tone_map);

    int tones() const { return int(d_tone_map.size()); }
    int bits() const { return d_bits; }

    /// From the likelihood of each tone, on any scale.
    void bit_llrs(const float* likelihoods, float* llrs) const;

    /// From the magnitude of each tone's matched filter, where the phase is unknown.
    /// `amplitude` is the magnitude of a sent tone without noise, and `noise_power` is
    /// the mean square of a tone that was not sent. A symbol with a value that is not
    /// finite is erased.
    void noncoherent_llrs(const float* magnitudes,
                          double amplitude,
                          double noise_power,
                          float* llrs) const;

private:
    std::vector<int> d_tone_map;
    int d_bits = 1;
};

/// Follows the mean power of a symbol, which is summed over its tones.
class fsk_level
{
public:
    explicit fsk_level(int window) : d_window(window) {}

    /// Takes in one symbol, and returns the mean, which is above 0.
    double update(const float* magnitudes, int tones);
    void reset() { d_symbols = 0; }

private:
    int d_window, d_symbols = 0;
    double d_mean = 1;
};

} // namespace gr::wbp::core
