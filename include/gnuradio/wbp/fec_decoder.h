// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/wbp/model.h>

namespace gr::wbp
{

/// A decoder definition for gr-fec's blocks; each block needs its own. It takes `words`
/// words at a time from a stream, and packets of any length.
class WBP_API fec_decoder : public gr::fec::generic_decoder
{
public:
    using sptr = std::shared_ptr<fec_decoder>;

    struct options {
        int words = 1;
        /// The input times this must be LLRs: 4 Es/N0 for samples of +-1 plus noise.
        double scale = 1;
        /// The input is BPSK samples of any gain, and `scale` is not used.
        bool blind = false;
        /// Words below it count as failed.
        float min_confidence = 0;
        /// False means that a positive LLR is bit 0.
        bool positive_is_one = true;
    };

    static sptr make_with(const wbp::model& model, const options& settings);

    /// The same, with the options in a row.
    static sptr make(const wbp::model& model,
                     int words = defaults().words,
                     double scale = defaults().scale,
                     bool blind = defaults().blind,
                     float min_confidence = defaults().min_confidence,
                     bool positive_is_one = defaults().positive_is_one);

    /// gr-fec has no output for a word's status, so these count it.
    virtual std::uint64_t words() const = 0;
    virtual std::uint64_t failed_words() const = 0;

    /// Packets that were too short to hold a message, or whose length is in doubt.
    virtual std::uint64_t bad_packets() const = 0;

protected:
    using generic_decoder::generic_decoder;

private:
    static options defaults() { return {}; }
};

} // namespace gr::wbp
