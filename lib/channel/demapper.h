// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/error.h"

#include <complex>
#include <optional>
#include <type_traits>
#include <vector>

namespace gr::wbp::core
{

/// A constellation: `dimensions` points for each label, from label 0 on.
struct symbol_set {
    std::vector<std::complex<float>> points;
    int dimensions = 1;
};

/// Samples are `amplitude` times the constellation's points, plus white noise.
struct channel_state {
    double amplitude = 1;
    double esn0_db = 0; ///< for a whole symbol
};

/// Turns samples into true LLRs. Any input gives finite output, and NaN gives 0.
/// Use each object from one thread at a time.
class demapper
{
public:
    using complex = std::complex<float>;

    /// No constellation means BPSK on the real axis, with +1 for bit 1.
    /// `positive_is_one` false says that BPSK sends +1 for bit 0: it inverts every bit.
    explicit demapper(const std::optional<symbol_set>& constellation = {},
                      bool max_log = false,
                      bool positive_is_one = true);

    int bits_per_symbol() const { return d_bits; }
    int samples_per_symbol() const { return d_dimensions; }

    /// Writes bits_per_symbol() LLRs a symbol, the most significant bit first.
    /// Sample is float or complex. Allocates nothing.
    template <class Sample>
    void demap(const Sample* in, std::size_t symbols, channel_state channel, float* llr);

    /// What blind estimation must know of the points.
    struct statistics {
        bool real = true;    ///< only the real part of a sample carries signal
        int dimensions = 1;  ///< samples a symbol
        double power = 1;    ///< the mean of |x|^2
        double kurtosis = 1; ///< the mean of |x|^4, over power^2
        double weakest = 1;  ///< the least |x|^2, over power
    };
    const statistics& signal() const { return d_signal; }

    /// Refuses real samples for a constellation with complex points.
    template <class Sample>
    void require_carried_by() const
    {
        if (std::is_same_v<Sample, float> && !d_signal.real)
            refuse("the constellation has complex points; use the complex block");
    }

private:
    template <class Sample>
    void demap_points(const Sample* in,
                      std::size_t symbols,
                      channel_state channel,
                      float* llr);
    template <class Sample>
    void demap_symbol(const Sample* samples, float gain, float weight, float* llr);

    int d_bits = 1, d_dimensions = 1;
    bool d_max_log;
    float d_sign;
    statistics d_signal;
    std::vector<complex> d_points; // by label; empty for BPSK
    std::vector<float> d_energies, d_metrics, d_likelihoods;
};

} // namespace gr::wbp::core
