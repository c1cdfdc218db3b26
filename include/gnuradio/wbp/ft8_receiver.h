// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wbp/api.h>
#include <gnuradio/wbp/model.h>

#include <cstdint>
#include <memory>
#include <optional>

namespace gr::wbp
{

/// What tells a receiver when the 15-second slots begin.
enum class slot_timing {
    clock, ///< the computer's clock, for live audio
    tag,   ///< "rx_time" tags; audio before the first is dropped
    start  ///< the stream starts with a slot, as a recording does
};

/// Decodes FT8 in real audio. Each message is a PDU of its text on port "out", with the
/// metadata snr_db, time_offset, frequency, confidence and slot_time. A thread of
/// its own decodes each slot once the slot has ended.
class WBP_API ft8_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ft8_receiver>;

    /// It searches for signals whose lowest tone is from `low_hz` to `high_hz`.
    /// `decoding` replaces the shipped model "ft8".
    static sptr make(double sample_rate,
                     slot_timing timing = slot_timing::clock,
                     double low_hz = 100,
                     double high_hz = 4000,
                     const std::optional<model>& decoding = std::nullopt);

    /// How many slots it has decoded.
    virtual std::uint64_t slots_decoded() const = 0;
};

} // namespace gr::wbp
