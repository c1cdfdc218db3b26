// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/fsk.h"

#include "support/error.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::wbp::core
{
namespace
{

/// The log of the modified Bessel function I0, within 1e-4.
double log_bessel_i0(double x)
{
    if (x > 12)
        return x - std::log(6.283185307179586 * x) / 2 + (1 + 1 / (2 * x)) / (8 * x);
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-6 * sum; ++k)
        sum += term *= x * x / (4 * k * k);
    return std::log(sum);
}

} // namespace

fsk_demapper::fsk_demapper(int tones, std::vector<int> tone_map)
    : d_tone_map(std::move(tone_map))
{
    in_range("the number of tones", tones, 2, max_tones);
    while (1 << d_bits < tones)
        ++d_bits;
    if (1 << d_bits != tones)
        refuse("the number of tones is ", tones, "; it must be a power of two");
    std::vector<int> plain(tones);
    std::iota(plain.begin(), plain.end(), 0);
    if (d_tone_map.empty())
        d_tone_map = plain;
    if (!std::is_permutation(
            plain.begin(), plain.end(), d_tone_map.begin(), d_tone_map.end()))
        refuse("the tone map must hold each tone from 0 to ", tones - 1, " once");
}

void fsk_demapper::bit_llrs(const float* likelihoods, float* llrs) const
{
    for (int bit = 0; bit < d_bits; ++bit) {
        // The floor keeps the LLRs finite.
        std::array<double, 2> sums = { 1e-35, 1e-35 };
        for (int value = 0; value < tones(); ++value)
            sums[value >> (d_bits - 1 - bit) & 1] += likelihoods[d_tone_map[value]];
        llrs[bit] = float(std::log(sums[1] / sums[0]));
    }
}

void fsk_demapper::noncoherent_llrs(const float* magnitudes,
                                    double amplitude,
                                    double noise_power,
                                    float* llrs) const
{
    if (!std::all_of(
            magnitudes, magnitudes + tones(), [](float m) { return std::isfinite(m); })) {
        std::fill_n(llrs, d_bits, 0.0F);
        return;
    }
    std::array<double, max_tones> logs;
    double largest = 0; // I0 is at least 1
    for (int tone = 0; tone < tones(); ++tone) {
        logs[tone] =
            log_bessel_i0(2 * amplitude * std::abs(magnitudes[tone]) / noise_power);
        largest = std::max(largest, logs[tone]);
    }
    std::array<float, max_tones> likelihoods;
    for (int tone = 0; tone < tones(); ++tone)
        likelihoods[tone] = float(std::exp(logs[tone] - largest));
    bit_llrs(likelihoods.data(), llrs);
}

double fsk_level::update(const float* magnitudes, int tones)
{
    double power = 0;
    for (int tone = 0; tone < tones; ++tone)
        power += double(magnitudes[tone]) * magnitudes[tone];
    if (!std::isnormal(power))
        return d_mean;

    // The mean is that of the logarithm where a value is far off, so that neither a spike
    // nor a change of gain is felt for long.
    constexpr double far = 30;
    d_symbols = std::min(d_symbols + 1, d_window);
    const double ratio = power / d_mean;
    if (d_symbols == 1)
        d_mean = power;
    else if (ratio > far || ratio < 1 / (far * far))
        d_mean *= std::pow(ratio, 1.0 / d_symbols);
    else
        d_mean += (power - d_mean) / d_symbols;
    return d_mean;
}

} // namespace gr::wbp::core
