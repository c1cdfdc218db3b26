// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/digital/constellation.h>
#include <gnuradio/wbp/api.h>
#include <gnuradio/wbp/snr_source.h>

namespace gr::wbp
{

/// Turns one sample a symbol into true LLRs for white noise, most significant bit first.
/// An `ebn0_db` tag marks the first LLR at each SNR, and the message port `snr` takes a
/// new one. Nothing is delayed, and no result depends on the buffer sizes.
template <class Sample>
class WBP_API awgn_llr : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<awgn_llr>;

    /// \param rate The code's k / n.
    /// \param amplitude The input is this times the constellation's points, plus noise.
    ///        0 tracks it from the input, as snr_source::blind always does.
    /// \param constellation None means BPSK on the real axis, with +1 for bit 1.
    /// \param max_log Use only the nearest point for each bit value.
    /// \param window The time constant of the blind estimate, in samples.
    /// \param positive_is_one False inverts every bit: BPSK with +1 for bit 0.
    static sptr make(double rate,
                     double ebn0_db = 4,
                     snr_source source = snr_source::fixed,
                     double amplitude = 1,
                     const digital::constellation_sptr& constellation = {},
                     bool max_log = false,
                     int window = 2048,
                     bool positive_is_one = true);

    /// The values in use, whether set, tagged or estimated.
    virtual double ebn0_db() const = 0;
    virtual double esn0_db() const = 0;
    virtual double amplitude() const = 0;

    /// These have no effect on a blind block.
    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_esn0_db(double esn0_db) = 0;
    virtual void set_amplitude(double amplitude) = 0;
};

using awgn_llr_ff = awgn_llr<float>;
using awgn_llr_cf = awgn_llr<gr_complex>;

} // namespace gr::wbp
