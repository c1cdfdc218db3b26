// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/channel.h"

#include "support/snr.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>

namespace gr::wbp::core
{
namespace
{

constexpr std::uint64_t fading_stream = std::uint64_t{ 1 } << 62;

/// The standard division spends most of its time on infinities.
std::complex<float> divided(std::complex<float> value, std::complex<float> by)
{
    return std::complex(value.real() * by.real() + value.imag() * by.imag(),
                        value.imag() * by.real() - value.real() * by.imag()) /
           float(power_of(by));
}

float divided(float value, float by) { return value / by; }

} // namespace

channel::channel(channel_kind kind,
                 symbol_set symbols,
                 std::uint64_t seed,
                 std::uint64_t stream)
    : d_kind(kind),
      d_symbols(std::move(symbols)),
      d_noise(seed, stream),
      d_fading(seed, stream ^ fading_stream)
{
    for (std::size_t label = 0; label < d_symbols.labels(); ++label)
        d_symbol_energy += d_symbols.energy(label) / double(d_symbols.labels());
}

template <class Sample>
void channel::pass(std::uint64_t first,
                   const Sample* in,
                   std::size_t symbols,
                   channel_state state,
                   Sample* out,
                   Sample* gains) const
{
    constexpr std::size_t axes = std::is_same_v<Sample, float> ? 1 : 2;
    const std::size_t width = d_symbols.dimensions, samples = symbols * width;
    d_noise.fill(first * width * axes, samples * axes, reinterpret_cast<float*>(out));

    if (d_kind == channel_kind::rayleigh) {
        draw_gains(first, symbols, gains);
        std::transform(out, out + samples, gains, out, [](Sample noise, Sample gain) {
            return divided(noise, gain);
        });
    } else if (gains != nullptr) {
        std::fill_n(gains, samples, Sample(1));
    }

    // Each real axis has half of N0.
    const auto sigma =
        float(state.amplitude * std::sqrt(d_symbol_energy / from_db(state.esn0_db) / 2));
    for (std::size_t i = 0; i < samples; ++i)
        out[i] = out[i] * sigma + in[i];

    for (std::size_t i = 0; d_kind == channel_kind::hard && i < samples; i += width)
        slice(float(state.amplitude), out + i);
}

/// A gain is complex Gaussian, of mean power 1. Real samples get its size.
template <class Sample>
void channel::draw_gains(std::uint64_t first, std::size_t symbols, Sample* gains) const
{
    std::array<float, 8 * gaussian_source::block> drawn;
    for (std::size_t done = 0; done < symbols;) {
        const std::size_t count = std::min(drawn.size() / 2, symbols - done);
        d_fading.fill(2 * (first + done), 2 * count, drawn.data());
        for (std::size_t i = 0; i < count; ++i) {
            const auto gain =
                std::complex(drawn[2 * i], drawn[2 * i + 1]) * float(M_SQRT1_2);
            if constexpr (std::is_same_v<Sample, float>)
                gains = std::fill_n(
                    gains, d_symbols.dimensions, std::sqrt(float(power_of(gain))));
            else
                gains = std::fill_n(gains, d_symbols.dimensions, gain);
        }
        done += count;
    }
}

template <class Sample>
void channel::slice(float amplitude, Sample* symbol) const
{
    std::size_t nearest = 0;
    float best = -HUGE_VALF;
    for (std::size_t label = 0; label < d_symbols.labels(); ++label) {
        const float closeness = 2 * d_symbols.correlation(symbol, label) -
                                amplitude * d_symbols.energy(label);
        nearest = closeness > best ? label : nearest;
        best = std::max(best, closeness);
    }
    for (int d = 0; d < d_symbols.dimensions; ++d) {
        const auto point =
            amplitude * d_symbols.points[nearest * d_symbols.dimensions + d];
        if constexpr (std::is_same_v<Sample, float>)
            symbol[d] = point.real();
        else
            symbol[d] = point;
    }
}

template void channel::pass(
    std::uint64_t, const float*, std::size_t, channel_state, float*, float*) const;
template void channel::pass(std::uint64_t,
                            const std::complex<float>*,
                            std::size_t,
                            channel_state,
                            std::complex<float>*,
                            std::complex<float>*) const;

} // namespace gr::wbp::core
