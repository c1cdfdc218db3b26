// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{

/// Follows a stream's mean power, sample by sample: a slow average that starts afresh
/// when the level jumps, and ignores lone impulses.
class gain_tracker
{
public:
    enum class event { none, outlier, jump };

    /// `weakest` is the least power of a symbol, over the mean.
    gain_tracker(double time_constant, double weakest)
        : d_time_constant(time_constant), d_faint(std::min(1.0 / 16, weakest / 4))
    {
    }

    double power() const { return d_slow; }

    /// Takes one sample's power. Zeros, as from a squelch, and NaN say nothing of the
    /// gain.
    event add(double power)
    {
        if (!(power > 0 && std::isfinite(power)))
            return event::outlier;
        ++d_since_loud;
        if (power > loud * d_slow) {
            if (d_count == 0 || d_since_loud <= loud_pair_span)
                return restart(power, 1);
            d_since_loud = 0;
            return event::outlier;
        }
        const bool faint = power < d_faint * d_slow;
        d_faint_run = faint ? d_faint_run + 1 : 0;
        d_faint_sum = faint ? d_faint_sum + power : 0;
        if (d_faint_run == faint_run)
            return restart(d_faint_sum / faint_run, faint_run);

        d_count = std::min(d_count + 1, d_time_constant);
        d_slow += (power - d_slow) * (1 / d_count);
        d_fast += (power - d_fast) * (1 / std::min(d_count, fast_samples));
        if (d_fast > step * d_slow || step * d_fast < d_slow)
            return restart(d_fast, fast_samples / 2);
        return event::none;
    }

private:
    // Steady signal and noise pass each of these tests less than once in 100,000 samples.
    static constexpr double loud = 20, step = 2.5, fast_samples = 24;
    static constexpr int loud_pair_span = 4, faint_run = 8;

    event restart(double power, double count)
    {
        d_slow = d_fast = power;
        d_count = count;
        d_faint_run = 0;
        d_faint_sum = 0;
        d_since_loud = 0;
        return event::jump;
    }

    double d_time_constant, d_faint;
    double d_slow = 0, d_fast = 0, d_count = 0, d_faint_sum = 0, d_since_loud = 0;
    int d_faint_run = 0;
};

} // namespace gr::wbp::core
