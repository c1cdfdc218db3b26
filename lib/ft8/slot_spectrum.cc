// SPDX-License-Identifier: GPL-3.0-or-later
#include "ft8/slot_spectrum.h"

#include "ft8/quantile.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core::ft8
{
namespace
{

/// A baseband's first bin, from that of the lowest tone.
constexpr int middle_bin = (tone_count - 1) * bins_per_tone / 2;
constexpr int first_bin = middle_bin - baseband_size / 2;

/// The range that holds three quarters of the samples, leaving out silence.
struct typical_range {
    typical_range(const float* audio, std::size_t count)
    {
        constexpr std::size_t stride = 37;
        std::vector<float> some;
        for (std::size_t i = 0; i < count; i += stride)
            if (std::isnormal(audio[i]))
                some.push_back(audio[i]);
        const double low = quantile(some, 0.125), high = quantile(some, 0.875);
        middle = (low + high) / 2;
        gain = high > low ? 2 / (high - low) : 0;
    }

    /// Maps the range to that from -1 to 1. Clipping keeps a crash of static from
    /// drowning the slot.
    float levelled(float sample) const
    {
        constexpr double ceiling = 6;
        return float(std::clamp(gain * (sample - middle), -ceiling, ceiling));
    }

    double middle, gain;
};

} // namespace

slot_spectrum::slot_spectrum(double sample_rate)
    : d_sample_rate(sample_rate),
      d_padded_samples(int(std::lround(sample_rate * padded_seconds))),
      d_whole(fourier_transform::real_forward, d_padded_samples),
      d_to_time(fourier_transform::inverse, baseband_size),
      d_to_bins(fourier_transform::forward, baseband_size),
      d_bins(size + 2 * margin),
      d_taper(baseband_size)
{
    constexpr float edge = 6.5F * bins_per_tone, slope = 1.2F * bins_per_tone;
    for (int i = 0; i < baseband_size; ++i)
        d_taper[i] = std::clamp(
            (edge - float(std::abs(first_bin + i - middle_bin))) / slope, 0.0F, 1.0F);
}

void slot_spectrum::load(const float* audio, std::size_t count)
{
    count = std::min(count, std::size_t(std::ceil(slot_seconds * d_sample_rate)));
    d_duration = int(double(count) * baseband_rate / d_sample_rate);

    const typical_range range(audio, count);
    float* const padded = d_whole.real_input();
    for (std::size_t i = 0; i < count; ++i)
        padded[i] = std::isnormal(audio[i]) ? range.levelled(audio[i]) : 0;
    std::fill(padded + count, padded + d_padded_samples, 0.0F);

    const complex* const all = d_whole.run();
    std::fill(d_bins.begin(), d_bins.end(), complex{});
    for (int i = 0; i < std::min(size, d_padded_samples / 2); ++i)
        d_bins[margin + i] = all[i] / float(d_padded_samples);
}

const complex* slot_spectrum::baseband(int bin)
{
    const complex* const from = bins() + bin + first_bin;
    std::rotate_copy(from, from - first_bin, from + baseband_size, d_to_time.input());
    return d_to_time.run();
}

const complex* slot_spectrum::narrow_baseband(int bin)
{
    const complex* const from = bins() + bin + first_bin;
    complex* const to = d_to_time.input();
    for (int i = 0; i < baseband_size; ++i)
        to[wrapped(first_bin + i)] = from[i] * d_taper[i];
    return d_to_time.run();
}

void slot_spectrum::add(int bin, const std::vector<complex>& signal, float factor)
{
    std::copy(signal.begin(), signal.end(), d_to_bins.input());
    const complex* const added = d_to_bins.run();
    for (int i = first_bin; i < first_bin + baseband_size; ++i)
        d_bins[margin + bin + i] += added[wrapped(i)] * (factor / baseband_size);
}

} // namespace gr::wbp::core::ft8
