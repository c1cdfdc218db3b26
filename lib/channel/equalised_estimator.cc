// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/equalised_estimator.h"

#include "channel/blind_estimator.h"
#include "support/snr.h"

#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::wbp::core
{
namespace
{

/// A mean power this many times another is a new level, not fading.
bool is_jump(double mean, double other) { return mean > 30 * other || other > 30 * mean; }

} // namespace

equalised_estimator::equalised_estimator(const demapper& symbols,
                                         double rate,
                                         double ebn0_db,
                                         double window)
    : d_symbols(symbols.symbols()),
      d_signal(symbols.signal()),
      d_rate(rate),
      d_window(window / d_signal.dimensions),
      d_esn0_db(esn0_db_of(ebn0_db, rate)),
      d_metrics(d_symbols.labels())
{
}

double equalised_estimator::gain_db() const
{
    return d_sums.symbols > 0 ? to_db(d_sums.gain / d_sums.symbols) : 0;
}

double equalised_estimator::symbol_energy() const
{
    return d_amplitude * d_amplitude * d_signal.power * d_signal.dimensions *
           d_sums.gain / d_sums.symbols;
}

template <class Sample, class Visit>
void equalised_estimator::for_each_usable(const Sample* samples,
                                          const Sample* gains,
                                          std::size_t symbols,
                                          const Visit& visit) const
{
    const std::size_t width = d_signal.dimensions;
    for (std::size_t first = 0; first < symbols * width; first += width) {
        const double gain = power_of(gains[first]);
        double power = 0, whole = 0;
        for (std::size_t i = first; i < first + width; ++i) {
            power += gain * power_of(samples[i], d_signal.real);
            whole += power_of(samples[i]);
        }
        // The correlations must fit in a float.
        if (power > 0 && std::isfinite(power) && whole < 1e60)
            visit(samples + first, gain, power);
    }
}

template <class Sample>
void equalised_estimator::add(const Sample* samples,
                              const Sample* gains,
                              std::size_t symbols)
{
    sums fresh;
    for_each_usable(
        samples, gains, symbols, [&](const Sample*, double gain, double power) {
            fresh.symbols += 1;
            fresh.gain += gain;
            fresh.power += power;
        });
    if (fresh.symbols == 0)
        return;
    const bool jumped =
        is_jump(fresh.power * d_sums.symbols, d_sums.power * fresh.symbols) ||
        is_jump(fresh.gain * d_sums.symbols, d_sums.gain * fresh.symbols);
    const double keep = jumped ? 0 : std::exp(-fresh.symbols / d_window);
    const sums past = { keep * d_sums.symbols + fresh.symbols,
                        keep * d_sums.gain + fresh.gain,
                        keep * d_sums.power + fresh.power,
                        keep * d_sums.correlation,
                        keep * d_sums.energy };

    // Starting from the power keeps QAM from settling on the wrong ring of points.
    d_amplitude =
        amplitude_of(d_signal, past.power / past.gain / d_signal.dimensions, d_esn0_db);
    constexpr double passes_without_past = 12;
    for (int pass = 0; pass < passes_without_past * fresh.symbols / past.symbols;
         ++pass) {
        d_sums = past;
        const double n0 = symbol_energy() / from_db(d_esn0_db);
        for_each_usable(
            samples, gains, symbols, [&](const Sample* symbol, double gain, double) {
                add_expectation(symbol, gain, n0);
            });
        maximise();
    }
}

template <class Sample>
void equalised_estimator::add_expectation(const Sample* symbol, double gain, double n0)
{
    for (std::size_t label = 0; label < d_metrics.size(); ++label)
        d_metrics[label] = gain / n0 * d_amplitude *
                           (2.0 * d_symbols.correlation(symbol, label) -
                            d_amplitude * d_symbols.energy(label));
    const double top = *std::max_element(d_metrics.begin(), d_metrics.end());
    double total = 0, correlation = 0, energy = 0;
    for (std::size_t label = 0; label < d_metrics.size(); ++label) {
        const double likelihood = std::exp(std::max(d_metrics[label] - top, -50.0));
        total += likelihood;
        correlation += likelihood * d_symbols.correlation(symbol, label);
        energy += likelihood * d_symbols.energy(label);
    }
    d_sums.correlation += gain * correlation / total;
    d_sums.energy += gain * energy / total;
}

void equalised_estimator::maximise()
{
    if (!(d_sums.correlation > 0 && d_sums.energy > 0))
        return;
    d_amplitude = d_sums.correlation / d_sums.energy;
    const double noise = d_sums.power - d_amplitude * d_sums.correlation;
    const double axes = d_sums.symbols * d_signal.dimensions * (d_signal.real ? 1 : 2);
    const double n0 = 2 * std::max(noise, 1e-9 * d_sums.power) / axes;
    d_esn0_db = within_blind_limits(to_db(symbol_energy() / n0), d_rate);
}

template void equalised_estimator::add(const float*, const float*, std::size_t);
template void equalised_estimator::add(const std::complex<float>*,
                                       const std::complex<float>*,
                                       std::size_t);

} // namespace gr::wbp::core
