// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/digital/constellation.h>
#include <gnuradio/wbp/packet_block.h>
#include <gnuradio/wbp/snr_source.h>

#include <memory>

namespace gr::wbp
{

/// Turns PDUs of float or complex samples, one a symbol, into PDUs of true LLRs, and adds
/// the "ebn0_db" and "amplitude" that it used to the metadata. Message ports "in" and
/// "out"; "snr" takes an SNR as GNU Radio's probes send it.
///
/// After an equaliser, the metadata's "channel_gain" may hold the gain of the channel
/// that each sample was divided by. A set or stated SNR is then that at a gain of 1.
class WBP_API pdu_llr : virtual public packet_block
{
public:
    using sptr = std::shared_ptr<pdu_llr>;

    struct options {
        double ebn0_db = 4;
        snr_source source = snr_source::fixed;
        /// The input is this times the constellation's points, plus noise.
        /// 0 measures each packet's own, as snr_source::blind always does.
        double amplitude = 1;
        /// None means BPSK on the real axis, with +1 for bit 1.
        digital::constellation_sptr constellation = nullptr;
        /// Use only the nearest point for each bit value.
        bool max_log = false;
        /// A blind SNR forgets earlier packets over so many samples.
        int window = 256;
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

    /// The setting, or the last one stated or estimated.
    virtual double ebn0_db() const = 0;
    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_amplitude(double amplitude) = 0;

    /// For a change of code.
    virtual void set_rate(double rate) = 0;

private:
    static options defaults() { return {}; }
};

} // namespace gr::wbp
