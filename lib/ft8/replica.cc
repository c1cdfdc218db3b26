// SPDX-License-Identifier: GPL-3.0-or-later
#include "ft8/replica.h"

#include "ft8/waveform.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core::ft8
{
namespace
{

/// The gain is fitted in blocks of a quarter of a symbol.
constexpr int block = samples_per_symbol / 4, blocks = signal_samples / block;

template <class Value>
using by_block = std::array<Value, blocks>;

/// Sums over a window that is nearly Gaussian: three boxes of 2 * reach + 1 blocks.
template <class Value>
by_block<Value> smoothed(by_block<Value> values, int reach)
{
    for (int round = 0; round < 3; ++round) {
        const by_block<Value> before = values;
        Value sum{};
        for (int i = -reach; i < blocks; ++i) {
            if (i + reach < blocks)
                sum += before[i + reach];
            if (i > reach)
                sum -= before[i - reach - 1];
            if (i >= 0)
                values[i] = sum / float(2 * reach + 1);
        }
    }
    return values;
}

/// Correlations and the energies of what was correlated with, to a slowly changing gain.
by_block<complex>
local_gain(const by_block<complex>& products, const by_block<float>& energies, int reach)
{
    by_block<complex> gains = smoothed(products, reach);
    const by_block<float> weights = smoothed(energies, reach);
    for (int b = 0; b < blocks; ++b)
        gains[b] /= std::max(weights[b], 0.05F);
    return gains;
}

complex between_blocks(const by_block<complex>& values, int sample)
{
    const float at =
        std::clamp((float(sample) + 0.5F) / block - 0.5F, 0.0F, blocks - 1.001F);
    const int b = int(at);
    return values[b] + (values[b + 1] - values[b]) * (at - float(b));
}

/// The ideal signal at one place, and the gains that make it most like the received one.
struct fit {
    fit(const complex* baseband, int duration, const tone_sequence& tones, place where);

    int first;
    std::array<complex, signal_samples> ideal, model;
    float mean_power = 0;
    double delay = 0, hz = 0; ///< how far the signal seems to be from that place

private:
    void fit_gain();
    void fit_slope();

    std::array<complex, signal_samples> d_mixed; ///< received, over ideal
    std::array<float, signal_samples> d_tone;
    by_block<float> d_energies{};
    int d_reach = 1;
};

fit::fit(const complex* baseband, int duration, const tone_sequence& tones, place where)
    : first(int(std::ceil(where.start)))
{
    for (int i = 0; i < signal_samples; ++i) {
        const waveform_point sent =
            waveform_at(tones, (first + i - where.start) / samples_per_symbol);
        const float amplitude =
            first + i >= 0 && first + i < duration ? sent.amplitude : 0;
        ideal[i] = amplitude * phasor(sent.turns + where.hz * i / baseband_rate);
        d_tone[i] = sent.tone;
        d_mixed[i] = times(baseband[wrapped(first + i)], std::conj(ideal[i]));
        d_energies[i / block] += amplitude * amplitude;
    }
    fit_gain();
    fit_slope();
}

/// A short window follows a restless path, but takes noise and other signals along.
/// Generalised cross-validation chooses its length.
void fit::fit_gain()
{
    by_block<complex> products{}, gains{};
    for (int i = 0; i < signal_samples; ++i)
        products[i / block] += d_mixed[i];
    float least = HUGE_VALF;
    for (const int reach : { 2, 3, 5, 8, 14, 24 }) {
        const by_block<complex> trial = local_gain(products, d_energies, reach);
        float left = 0;
        for (int b = 0; b < blocks; ++b)
            left += power(products[b] - trial[b] * d_energies[b]);
        // The height of the window at its middle.
        const float own_share = 0.77F / float(2 * reach + 1);
        left /= (1 - own_share) * (1 - own_share);
        if (left < least) {
            least = left;
            gains = trial;
            d_reach = reach;
        }
    }

    complex turning;
    float energy = 1e-3F;
    for (int b = 0; b < blocks; ++b) {
        mean_power += times(products[b], std::conj(gains[b])).real();
        energy += d_energies[b];
        if (b > 0)
            turning += times(gains[b], std::conj(gains[b - 1]));
    }
    mean_power /= energy;
    hz = std::arg(turning) / two_pi * baseband_rate / block;
    for (int i = 0; i < signal_samples; ++i)
        model[i] = between_blocks(gains, i);
}

/// An echo, or an error of timing, makes the gain differ from tone to tone.
void fit::fit_slope()
{
    by_block<complex> tones{}, products{};
    for (int i = 0; i < signal_samples; ++i)
        tones[i / block] += d_tone[i] * power(ideal[i]);
    const by_block<complex> mean_tones = local_gain(tones, d_energies, d_reach);

    by_block<float> energies{};
    float lag = 0, lag_energy = 1e-30F;
    for (int i = 0; i < signal_samples; ++i) {
        d_tone[i] -= between_blocks(mean_tones, i).real();
        const complex product = (d_mixed[i] - model[i] * power(ideal[i])) * d_tone[i];
        const float energy = d_tone[i] * d_tone[i] * power(ideal[i]);
        products[i / block] += product;
        energies[i / block] += energy;
        lag -= times(product, std::conj(model[i])).imag();
        lag_energy += energy * power(model[i]);
    }
    delay = std::clamp(lag / lag_energy * samples_per_symbol / two_pi, -1.0, 1.0);

    const by_block<complex> slopes = local_gain(products, energies, 4 * d_reach);
    for (int i = 0; i < signal_samples; ++i)
        model[i] = times(model[i] + between_blocks(slopes, i) * d_tone[i], ideal[i]);
}

} // namespace

replica::replica(const tone_sequence& tones, place rough)
    : d_tones(tones), d_where(rough), d_bin(rough.bin())
{
}

void replica::subtract_from(slot_spectrum& slot)
{
    const bool again = !d_samples.empty();
    if (again)
        slot.add(d_bin, d_samples, 1);
    const complex* const baseband = slot.baseband(d_bin);
    for (int round = again ? 1 : 0; round < 2; ++round) {
        const fit best(baseband,
                       slot.duration(),
                       d_tones,
                       { d_where.start, d_where.hz - d_bin * bin_hz });
        d_where = { d_where.start + best.delay, d_where.hz + best.hz };
        d_mean_power = best.mean_power;
        d_samples.assign(baseband_size, {});
        for (int i = 0; i < signal_samples; ++i)
            d_samples[wrapped(best.first + i)] = best.model[i];
    }
    slot.add(d_bin, d_samples, -1);
}

} // namespace gr::wbp::core::ft8
