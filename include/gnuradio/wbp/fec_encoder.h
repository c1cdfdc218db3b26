// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/wbp/model.h>

namespace gr::wbp
{

/// An encoder definition for gr-fec's blocks; each block needs its own. It takes `words`
/// messages at a time from a stream, and packets of any length.
class WBP_API fec_encoder : public gr::fec::generic_encoder
{
public:
    using sptr = std::shared_ptr<fec_encoder>;
    static sptr make(const wbp::model& model, int words = 1);

    /// Packets that were empty, or whose length the async decoder cannot find.
    virtual std::uint64_t bad_packets() const = 0;

protected:
    using generic_encoder::generic_encoder;
};

/// Where a systematic encoder of gr-fec puts its message bits, for code_options. The
/// encoder must take and give unpacked bits, and not be running.
WBP_API std::vector<int> info_positions_of(gr::fec::generic_encoder& encoder);

} // namespace gr::wbp
