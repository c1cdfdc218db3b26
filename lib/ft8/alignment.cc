// SPDX-License-Identifier: GPL-3.0-or-later
#include "ft8/alignment.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core::ft8
{
namespace
{

constexpr int most_shift = 8, shifts = 2 * most_shift + 1;
constexpr int frequencies = 20;

constexpr double trial_hz(int index) { return 0.25 * (index - 0.5 * (frequencies - 1)); }

} // namespace

aligner::aligner() : d_to_tones(fourier_transform::forward, samples_per_symbol)
{
    for (int i = 0; i < samples_per_symbol; ++i)
        d_circle[i] = phasor(-double(i) / samples_per_symbol);
    for (int k = 0; k < costas_length; ++k)
        for (int f = 0; f < frequencies; ++f)
            d_turns.push_back(phasor(-trial_hz(f) * k * symbol_seconds));
}

/// The phase runs on from symbol to symbol, so the tones of an array add up, unless the
/// path changes quickly. The score has a share of each case.
place aligner::refine(place rough) const
{
    constexpr unsigned circle = samples_per_symbol;
    const int earliest = int(rough.start) - most_shift;
    constexpr float apart = 2; // the weight of the tones' separate powers
    std::array<std::array<float, frequencies>, shifts> scores{};
    for (int array = 0; array < costas_count; ++array) {
        std::array<std::array<complex, frequencies>, shifts> sums{};
        std::array<float, shifts> powers{};
        for (int k = 0; k < costas_length; ++k) {
            const int first = earliest + (array * costas_period + k) * samples_per_symbol;
            const auto mixed = [&](int i) {
                return times(d_baseband[wrapped(first + i)],
                             d_circle[costas[k] * i % circle]);
            };
            complex window;
            for (int i = 0; i < samples_per_symbol; ++i)
                window += mixed(i);
            for (int s = 0; s < shifts; ++s) {
                const complex tone =
                    times(window, std::conj(d_circle[costas[k] * s % circle]));
                powers[s] += power(tone);
                for (int f = 0; f < frequencies; ++f)
                    sums[s][f] += times(tone, d_turns[k * frequencies + f]);
                window += mixed(s + samples_per_symbol) - mixed(s);
            }
        }
        for (int s = 0; s < shifts; ++s)
            for (int f = 0; f < frequencies; ++f)
                scores[s][f] += power(sums[s][f]) + apart * powers[s];
    }

    place best = rough;
    float best_score = 0;
    for (int s = 0; s < shifts; ++s)
        for (int f = 0; f < frequencies; ++f)
            if (scores[s][f] > best_score) {
                best_score = scores[s][f];
                best = { double(earliest + s), d_baseband_hz + trial_hz(f) };
            }
    return best;
}

tone_grid aligner::align(slot_spectrum& slot, place rough)
{
    d_baseband = slot.narrow_baseband(rough.bin());
    d_baseband_hz = rough.bin() * bin_hz;
    return grid_at(refine(rough));
}

tone_grid aligner::grid_at(place where)
{
    tone_grid grid{ where, {} };
    const double turns = (d_baseband_hz - where.hz) / baseband_rate;
    std::array<complex, samples_per_symbol> mixer;
    for (int i = 0; i < samples_per_symbol; ++i)
        mixer[i] = phasor(turns * i) / float(samples_per_symbol);
    for (int k = 0; k < symbol_count; ++k) {
        const int first = int(grid.where.start) + k * samples_per_symbol;
        for (int i = 0; i < samples_per_symbol; ++i)
            d_to_tones.input()[i] = times(d_baseband[wrapped(first + i)], mixer[i]);
        const complex* const tones = d_to_tones.run();
        const complex turn = phasor(turns * k * samples_per_symbol);
        for (int tone = 0; tone < tone_count; ++tone)
            grid.cells[k][tone] = times(tones[tone], turn);
    }
    return grid;
}

} // namespace gr::wbp::core::ft8
