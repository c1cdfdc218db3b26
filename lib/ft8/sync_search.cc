// SPDX-License-Identifier: GPL-3.0-or-later
#include "ft8/sync_search.h"

#include "ft8/quantile.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core::ft8
{
namespace
{

constexpr int steps_per_symbol = 4, columns_per_tone = 2;
constexpr double step_seconds = symbol_seconds / steps_per_symbol;
constexpr double column_hz = tone_spacing_hz / columns_per_tone;
constexpr int wide_symbol = slot_spectrum::size / padded_symbols;
constexpr int steps = int(slot_seconds / step_seconds) - 1;

/// Starts from 2.5 s early to 2.5 s late, in steps from the start of the slot.
constexpr int first_lag = -52, lags = 130;

/// Noise scores 1 on average.
constexpr float least_score = 1.6F;
constexpr std::size_t most_places = 400;

} // namespace

sync_search::sync_search(double low_hz, double high_hz)
    : d_first_column(int(low_hz / column_hz)),
      d_columns(int(std::ceil(high_hz / column_hz)) + 1 - d_first_column),
      d_stride(d_columns + columns_per_tone * (tone_count - 1)),
      d_to_time(fourier_transform::inverse, slot_spectrum::size),
      d_to_columns(fourier_transform::forward, columns_per_tone * wide_symbol),
      d_power(steps * d_stride),
      d_band(d_power.size()),
      d_weight(d_power.size()),
      d_mean_power(d_stride),
      d_scores(lags * d_columns)
{
}

void sync_search::make_spectrogram(const slot_spectrum& slot)
{
    std::copy_n(slot.bins(), slot_spectrum::size, d_to_time.input());
    const complex* const wide = d_to_time.run();
    const float heard_steps =
        std::max(1.0F, float(slot.duration()) * steps_per_symbol / samples_per_symbol);
    std::fill(d_mean_power.begin(), d_mean_power.end(), 0.0F);
    std::fill(d_band.begin(), d_band.end(), 0.0F);
    for (int step = 0; step < steps; ++step) {
        std::copy_n(wide + step * wide_symbol / steps_per_symbol,
                    wide_symbol,
                    d_to_columns.input());
        const complex* const columns = d_to_columns.run() + d_first_column;
        float* const row = &d_power[step * d_stride];
        float* const band = &d_band[step * d_stride];
        for (int c = 0; c < d_stride; ++c) {
            row[c] = power(columns[c]) * (1.0F / (wide_symbol * wide_symbol));
            d_mean_power[c] += row[c] / heard_steps;
        }
        for (int tone = 0; tone < tone_count; ++tone)
            for (int c = 0; c < d_columns; ++c)
                band[c] += row[c + columns_per_tone * tone];
    }

    // A symbol counts for less if it is louder than the rest, so that bursts do not win.
    std::vector<float> usual(d_columns, 1e-20F);
    for (int tone = 0; tone < tone_count; ++tone)
        for (int c = 0; c < d_columns; ++c)
            usual[c] += 0.5F * d_mean_power[c + columns_per_tone * tone];
    for (int row = 0; row < steps * d_stride; row += d_stride)
        for (int c = 0; c < d_columns; ++c)
            d_weight[row + c] = 1 / (d_band[row + c] + usual[c]);
}

/// The score is the power of the Costas tones over that of the other tones.
void sync_search::score_lag(int lag)
{
    std::vector<float> on(d_columns), all(d_columns);
    int heard = 0;
    for (int k = 0; k < symbol_count; ++k) {
        const int step = first_lag + lag + steps_per_symbol * k;
        if (sync_tones[k] == unknown_tone || step < 0 || step >= steps)
            continue;
        ++heard;
        const float* const tone =
            &d_power[step * d_stride + columns_per_tone * sync_tones[k]];
        const float* const band = &d_band[step * d_stride];
        const float* const weight = &d_weight[step * d_stride];
        for (int c = 0; c < d_columns; ++c) {
            on[c] += tone[c] * weight[c];
            all[c] += band[c] * weight[c];
        }
    }
    // With fewer symbols, noise strays further from 1.
    const float trust = std::sqrt(float(heard) / (costas_count * costas_length));
    for (int c = 0; c < d_columns; ++c)
        d_scores[lag * d_columns + c] =
            1 + trust * ((tone_count - 1) * on[c] / (all[c] - on[c] + 1e-3F) - 1);
}

bool sync_search::is_peak(int lag, int column) const
{
    const float score = d_scores[lag * d_columns + column];
    for (int l = std::max(lag - 2, 0); l < std::min(lag + 3, lags); ++l)
        for (int c = std::max(column - 1, 0); c < std::min(column + 2, d_columns); ++c)
            if (d_scores[l * d_columns + c] > score)
                return false;
    return true;
}

std::vector<place> sync_search::find(const slot_spectrum& slot)
{
    make_spectrogram(slot);
    for (int lag = 0; lag < lags; ++lag)
        score_lag(lag);

    std::vector<int> peaks;
    for (int i = 0; i < lags * d_columns; ++i)
        if (d_scores[i] > least_score && is_peak(i / d_columns, i % d_columns))
            peaks.push_back(i);
    std::stable_sort(peaks.begin(), peaks.end(), [&](int a, int b) {
        return d_scores[a] > d_scores[b];
    });
    peaks.resize(std::min(peaks.size(), most_places));

    std::vector<place> places;
    for (const int peak : peaks) {
        const int lag = first_lag + peak / d_columns;
        places.push_back({ lag * step_seconds * baseband_rate,
                           (d_first_column + peak % d_columns) * column_hz });
    }
    return places;
}

float sync_search::noise_near(double hz) const
{
    // The quieter columns lie between the signals. Their mean powers fall a little short.
    constexpr int reach = int(150 / column_hz);
    constexpr float shortfall = 0.92F;
    const int middle =
        std::clamp(int(hz / column_hz) + 7 - d_first_column, 0, d_stride - 1);
    std::vector<float> near(d_mean_power.begin() + std::max(middle - reach, 0),
                            d_mean_power.begin() + std::min(middle + reach, d_stride));
    return quantile(near, 0.2) / shortfall;
}

} // namespace gr::wbp::core::ft8
