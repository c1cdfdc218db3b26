// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/common/settings.h"
#include "blocks/fec/fec_host.h"
#include "code/packet_spread.h"
#include "model/model.h"

#include <algorithm>
#include <atomic>
#include <climits>

namespace gr::wbp
{

/// A frame of gr-fec's: whole words, or a packet that is spread over words. It accepts
/// every size, because a refusal kills the async blocks' thread, and the others ignore
/// it. A running block's packet is kept apart from the size that all others set and see,
/// so neither a question by hand nor an earlier block can disturb it.
class fec_frame
{
public:
    fec_frame(const model& model, int words)
        : d_code(model.core()->code),
          d_usual_bits(model.k() *
                       in_range("words", words, 1, std::max(1, (1 << 24) / model.n()))),
          d_packet_bits(d_usual_bits)
    {
    }

    /// Without a name, only this tells them apart: a tagged block's constructor sets a
    /// size, and an async one's does not.
    bool is_async() const
    {
        return calling_block() == fec_caller::async ||
               (calling_block() == fec_caller::unnamed && d_set_bits < 0);
    }

    bool resize(unsigned message_bits)
    {
        if (message_bits / d_code->k() >= unsigned(INT_MAX / d_code->n()))
            return false;
        if (is_packet()) {
            d_packet_bits = int(message_bits);
            d_is_async_packet = is_async();
            d_asked_input = false;
            d_set_bits = -1; // A tagged block's MTU is no size for a later stream.
        } else {
            d_set_bits = int(message_bits);
        }
        return true;
    }

    /// For get_input_size().
    void note_input_asked()
    {
        if (is_async())
            d_asked_input = true;
    }

    bool is_async_packet() const { return is_async() && d_is_async_packet; }

    /// An async block that works on unpacked bits asks for each packet's input size.
    bool is_surely_packed() const { return is_async_packet() && !d_asked_input; }

    int message_bits() const
    {
        const int set = d_set_bits;
        return is_packet() ? d_packet_bits : set < 0 ? d_usual_bits : set;
    }

    bool is_whole_words(int bits) const { return bits % d_code->k() == 0; }

    /// The bits that carry anything.
    int coded_bits(int bits) const
    {
        return is_whole_words(bits) ? bits / d_code->k() * d_code->n()
                                    : core::packet_spread::sent_bits(*d_code, bits);
    }

    /// As many as make the decoder's block, which multiplies by the rate, find `bits`.
    int sent_bits(int bits) const
    {
        const std::int64_t n = d_code->n(), k = d_code->k();
        const int enough = int((bits * n + k - 1) / k);
        return enough - (length_found(enough) > bits ? 1 : 0);
    }

    /// The same in whole bytes, since a block that packs drops the bits after the last.
    int padded_bits(int bits) const { return (sent_bits(bits) + 7) / 8 * 8; }

    /// The tagged decoder rounds, and the async one truncated before GNU Radio 3.10.10.
    int length_found(int sent) const
    {
        const bool rounds = !is_async() || gnuradio_is_at_least(10);
        const std::int64_t n = d_code->n(), k = d_code->k();
        return int((2 * k * sent + (rounds ? n : 0)) / (2 * n));
    }

    /// `coded` takes coded_bits().
    void encode(core::span<const std::uint8_t> message, core::span<std::uint8_t> coded)
    {
        if (is_whole_words(int(message.size())))
            d_code->encode(message, coded);
        else
            spread().encode(message, coded);
    }

    /// Made on first use, since most users send whole words.
    core::packet_spread& spread()
    {
        return d_spread ? *d_spread : d_spread.emplace(*d_code);
    }

private:
    bool is_packet() const { return is_async() || calling_block() == fec_caller::tagged; }

    const core::code_ptr d_code;
    const int d_usual_bits;
    std::atomic<int> d_set_bits{ -1 };
    int d_packet_bits;
    bool d_is_async_packet = false, d_asked_input = false;
    std::optional<core::packet_spread> d_spread;
};

} // namespace gr::wbp
