// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wbp/api.h>

#include <memory>
#include <vector>

namespace gr::wbp
{

/// Soft values for M-ary FSK that is received without its phase. For each symbol it takes
/// the magnitude of each of the M tones, at any gain, and gives the LLRs of log2(M) bits,
/// the highest first. A symbol's tags move to its first LLR.
class WBP_API fsk_llr_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<fsk_llr_ff>;

    /// `tones` is a power of two up to 256. `tone_map` has the tone for each value of the
    /// bits; if it is empty, the value is the tone. The level of the input is measured
    /// over about `window` symbols.
    static sptr make(int tones,
                     double esn0_db = 6,
                     const std::vector<int>& tone_map = {},
                     int window = 100);

    virtual double esn0_db() const = 0;
    virtual void set_esn0_db(double esn0_db) = 0;
};

} // namespace gr::wbp
