// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/digital/constellation.h>
#include <gnuradio/sync_block.h>
#include <gnuradio/wbp/api.h>
#include <gnuradio/wbp/channel_kind.h>

#include <cstdint>
#include <memory>

namespace gr::wbp
{

/// Adds white Gaussian noise, right out to 9 sigma, to one sample a symbol. The noise
/// depends on the seed alone. An `esn0_db` tag marks the first sample at each SNR, and
/// the message port `snr` takes a new one. An optional second output gives the gain of
/// the channel for each sample, as the LLR block takes it: 1 without fading.
template <class Sample>
class WBP_API awgn_channel : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<awgn_channel>;

    struct options {
        double ebn0_db = 4;
        std::uint64_t seed = 0;
        /// The input is this times the constellation's points.
        double amplitude = 1;
        /// None means BPSK at -1 and +1.
        digital::constellation_sptr constellation = nullptr;
        channel_kind channel = channel_kind::awgn;
    };

    /// `rate` is the code's k / n.
    static sptr make_with(double rate, const options& settings);

    /// The same, with the options in a row.
    static sptr
    make(double rate,
         double ebn0_db = defaults().ebn0_db,
         std::uint64_t seed = defaults().seed,
         double amplitude = defaults().amplitude,
         const digital::constellation_sptr& constellation = defaults().constellation,
         channel_kind channel = defaults().channel);

    virtual double ebn0_db() const = 0;
    virtual double esn0_db() const = 0;
    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_esn0_db(double esn0_db) = 0;

private:
    static options defaults() { return {}; }
};

using awgn_channel_ff = awgn_channel<float>;
using awgn_channel_cc = awgn_channel<gr_complex>;

} // namespace gr::wbp
