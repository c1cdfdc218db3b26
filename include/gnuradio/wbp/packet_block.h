// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wbp/api.h>

#include <cstdint>

namespace gr::wbp
{

/// What the PDU and tagged-stream blocks share. Each good packet gives one packet. A bad
/// one is counted, logged and dropped, and message port "error" gives the cause under the
/// key "error" of a PDU that keeps the packet's metadata and data. The encoders and
/// decoders take a packet's own model from its metadata or tag "model": a name or a path.
class WBP_API packet_block : virtual public gr::block
{
public:
    /// The packets that came out.
    virtual std::uint64_t packets() const = 0;
    virtual std::uint64_t bad_packets() const = 0;
};

} // namespace gr::wbp
