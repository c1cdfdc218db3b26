// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/link.h"

#include "channel/demapper.h"
#include "support/names.h"
#include "support/random.h"
#include "support/snr.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <vector>

namespace gr::wbp::core
{
namespace
{

const std::vector<std::string> channel_names = { "awgn", "rayleigh", "hard" };
const std::vector<std::string> modulation_names = { "bpsk", "qpsk", "8psk", "16qam" };

symbol_set symbols_of(modulation scheme)
{
    // The same points on every machine, whatever its sine rounds to.
    constexpr float d = M_SQRT1_2;
    constexpr std::array<float, 4> levels = { -3, -1, 3, 1 };
    symbol_set grid;
    switch (scheme) {
    case modulation::bpsk:
        return bpsk_symbols();
    case modulation::qpsk:
        return { { { -1, -1 }, { -1, 1 }, { 1, -1 }, { 1, 1 } } };
    case modulation::psk8:
        return {
            { 1, { d, d }, { -d, d }, { 0, 1 }, { d, -d }, { 0, -1 }, -1, { -d, -d } }
        };
    default:
        for (const float in_phase : levels)
            for (const float quadrature : levels)
                grid.points.emplace_back(in_phase, quadrature);
        return grid;
    }
}

/// Of hard decisions in white noise; these forms are exact.
double bit_error_rate(modulation scheme, double esn0_db)
{
    // The chance that noise carries a symbol of energy 1 this far along one axis.
    const auto beyond = [root = std::sqrt(from_db(esn0_db))](double distance) {
        return std::erfc(distance * root) / 2;
    };
    const double near = beyond(std::sin(M_PI / 8)), far = beyond(std::cos(M_PI / 8));
    const double step = std::sqrt(0.1);
    switch (scheme) {
    case modulation::bpsk:
        return beyond(1);
    case modulation::qpsk:
        return beyond(M_SQRT1_2);
    case modulation::psk8:
        return 2 * (near + far * (1 - near)) / 3;
    default:
        return (3 * beyond(step) + 2 * beyond(3 * step) - beyond(5 * step)) / 4;
    }
}

} // namespace

std::string name_of(channel_kind kind) { return channel_names[int(kind)]; }
std::string name_of(modulation scheme) { return modulation_names[int(scheme)]; }

std::string link_setup::describe() const
{
    return name_of(scheme) + " on the " + name_of(channel) + " channel";
}

link_setup link_named(const std::optional<std::string>& channel,
                      const std::optional<std::string>& scheme)
{
    return { enum_named<channel_kind>(channel.value_or("awgn"), channel_names, "channel"),
             enum_named<modulation>(
                 scheme.value_or("bpsk"), modulation_names, "modulation") };
}

simulated_link::simulated_link(const link_setup& setup,
                               std::uint64_t seed,
                               std::uint64_t stream)
    : d_setup(setup),
      d_channel(setup.channel, symbols_of(setup.scheme), seed, stream),
      d_replay_seed(seeded_random(~seed, stream).next())
{
}

void simulated_link::send(std::uint64_t first,
                          const std::uint8_t* bits,
                          std::size_t frames,
                          std::size_t n,
                          double esn0_db,
                          float* llrs) const
{
    if (d_setup.recorded) {
        for (std::size_t frame = 0; frame < frames; ++frame)
            d_setup.recorded->replay(seeded_random(d_replay_seed, first + frame).next(),
                                     d_setup.shuffles_recorded,
                                     bits + frame * n,
                                     llrs + frame * n);
        return;
    }
    if (d_setup.is_bpsk_on_awgn()) { // All three steps in one pass.
        d_channel.noise().fill(first * n, frames * n, llrs);
        return noise_to_llrs(bits, frames * n, esn0_db, llrs);
    }

    const std::size_t width = d_setup.bits_per_symbol();
    const std::size_t length = (n + width - 1) / width, symbols = frames * length;
    std::vector<std::complex<float>> sent(symbols), received(symbols), gains(symbols);
    for (std::size_t frame = 0; frame < frames; ++frame)
        for (std::size_t symbol = 0; symbol < length; ++symbol) {
            // The frame's first bits fill its last symbol, which keeps that one random.
            std::size_t label = 0;
            for (std::size_t bit = symbol * width; bit < (symbol + 1) * width; ++bit)
                label = 2 * label + bits[frame * n + (bit < n ? bit : bit % n)];
            sent[frame * length + symbol] = d_channel.symbols().points[label];
        }
    const channel_state state{ 1, esn0_db };
    d_channel.pass(
        first * length, sent.data(), symbols, state, received.data(), gains.data());

    const bool hard = d_setup.channel == channel_kind::hard;
    std::vector<float> filled(symbols * width);
    demapper(width == 1 ? std::nullopt : std::optional(d_channel.symbols()), hard)
        .demap(received.data(), symbols, state, filled.data(), gains.data());
    if (hard) {
        const double wrong = std::max(bit_error_rate(d_setup.scheme, esn0_db), 1e-300);
        const auto size = float(std::log((1 - wrong) / wrong));
        for (float& llr : filled)
            llr = std::copysign(size, llr);
    }
    for (std::size_t frame = 0; frame < frames; ++frame)
        std::copy_n(&filled[frame * length * width], n, llrs + frame * n);
}

} // namespace gr::wbp::core
