// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pdu.h>
#include <gnuradio/sync_block.h>
#include <gnuradio/wbp/api.h>

#include <memory>
#include <string>

namespace gr::wbp
{

/// Cuts `length` items out of a stream at each `sync_tag`, starting with the tagged one,
/// and sends them as a PDU on message port "out". Bursts may overlap, so a false sync
/// never costs a true one. The metadata holds the first item's tags and its "offset".
class WBP_API burst_to_pdu : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<burst_to_pdu>;
    static sptr
    make(gr::types::vector_type type, const std::string& sync_tag, int length);

    /// For bursts that start from now on.
    virtual void set_length(int length) = 0;
};

} // namespace gr::wbp
