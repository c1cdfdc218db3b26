// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace gr::wbp::core
{

/// A constellation: `dimensions` points for each label, from label 0 on.
struct symbol_set {
    std::vector<std::complex<float>> points;
    int dimensions = 1;

    std::size_t labels() const { return points.size() / dimensions; }

    /// The inner product of a symbol's samples, float or complex, and a label's points.
    template <class Sample>
    float correlation(const Sample* samples, std::size_t label) const
    {
        const std::complex<float>* point = &points[label * dimensions];
        float sum = 0;
        for (int d = 0; d < dimensions; ++d)
            sum += std::real(samples[d]) * point[d].real() +
                   std::imag(samples[d]) * point[d].imag();
        return sum;
    }

    float energy(std::size_t label) const
    {
        return correlation(&points[label * dimensions], label);
    }
};

/// What is meant where no constellation is given.
inline symbol_set bpsk_symbols() { return { { -1, 1 } }; }

/// Samples are `amplitude` times the constellation's points, plus white noise.
struct channel_state {
    double amplitude = 1;
    double esn0_db = 0; ///< for a whole symbol; with fading, at a gain of 1
};

/// |sample|^2, of the part that carries signal.
inline double power_of(float sample, bool /*real*/ = true)
{
    return double(sample) * sample;
}
inline double power_of(std::complex<float> sample, bool real = false)
{
    return power_of(sample.real()) + (real ? 0 : power_of(sample.imag()));
}

} // namespace gr::wbp::core
