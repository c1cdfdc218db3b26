// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/digital/constellation.h>
#include <gnuradio/wbp/api.h>
#include <gnuradio/wbp/snr_source.h>

#include <memory>

namespace gr::wbp
{

/// Turns one sample a symbol into true LLRs for white noise, most significant bit first.
/// An `ebn0_db` tag marks the first LLR at each SNR, and the message port `snr` takes a
/// new one. Nothing is delayed, and no result depends on the buffer sizes.
///
/// After an equaliser, the optional second input takes the gain of the channel that each
/// sample was divided by. A set or tagged SNR is then that at a gain of 1.
template <class Sample>
class WBP_API awgn_llr : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<awgn_llr>;

    struct options {
        double ebn0_db = 4;
        snr_source source = snr_source::fixed;
        /// The input is this times the constellation's points, plus noise.
        /// 0 tracks it from the input, as snr_source::blind always does.
        double amplitude = 1;
        /// None means BPSK on the real axis, with +1 for bit 1.
        digital::constellation_sptr constellation = nullptr;
        /// Use only the nearest point for each bit value.
        bool max_log = false;
        /// The time constant of the blind estimate, in samples.
        int window = 2048;
        /// False inverts every bit: BPSK with +1 for bit 0.
        bool positive_is_one = true;
        /// True suits Constellation Modulator. False suits Constellation Encoder and
        /// Chunks to Symbols, which ignore the constellation's symbol map.
        bool use_symbol_map = true;
    };

    /// `rate` is the code's k / n.
    static sptr make_with(double rate, const options& settings);

    /// The same, with the options in a row.
    static sptr
    make(double rate,
         double ebn0_db = defaults().ebn0_db,
         snr_source source = defaults().source,
         double amplitude = defaults().amplitude,
         const digital::constellation_sptr& constellation = defaults().constellation,
         bool max_log = defaults().max_log,
         int window = defaults().window,
         bool positive_is_one = defaults().positive_is_one,
         bool use_symbol_map = defaults().use_symbol_map);

    /// The values in use, whether set, tagged or estimated.
    virtual double ebn0_db() const = 0;
    virtual double esn0_db() const = 0;
    virtual double amplitude() const = 0;

    /// These have no effect on a blind block.
    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_esn0_db(double esn0_db) = 0;
    virtual void set_amplitude(double amplitude) = 0;

private:
    static options defaults() { return {}; }
};

using awgn_llr_ff = awgn_llr<float>;
using awgn_llr_cf = awgn_llr<gr_complex>;

} // namespace gr::wbp
