// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/digital/constellation.h>
#include <gnuradio/wbp/packet_block.h>
#include <gnuradio/wbp/snr_source.h>

namespace gr::wbp
{

/// Turns PDUs of float or complex samples, one a symbol, into PDUs of true LLRs, and adds
/// the "ebn0_db" and "amplitude" that it used to the metadata. Message ports "in" and
/// "out"; "snr" takes an SNR as GNU Radio's probes send it.
class WBP_API pdu_llr : virtual public packet_block
{
public:
    using sptr = std::shared_ptr<pdu_llr>;

    /// `rate` is the code's. An `amplitude` of 0, or a blind SNR, measures each packet's
    /// own. A blind SNR forgets earlier packets over `window` samples. No constellation
    /// means BPSK on the real axis.
    static sptr make(double rate,
                     double ebn0_db = 4,
                     snr_source source = snr_source::fixed,
                     double amplitude = 1,
                     const digital::constellation_sptr& constellation = nullptr,
                     bool max_log = false,
                     int window = 256,
                     bool positive_is_one = true);

    /// The setting, or the last one stated or estimated.
    virtual double ebn0_db() const = 0;
    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_amplitude(double amplitude) = 0;

    /// For a change of code.
    virtual void set_rate(double rate) = 0;
};

} // namespace gr::wbp
