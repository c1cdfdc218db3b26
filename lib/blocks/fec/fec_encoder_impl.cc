// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/fec_encoder.h>

#include "blocks/common/bits.h"
#include "blocks/common/fault_counter.h"
#include "blocks/fec/fec_frame.h"
#include "model/model.h"

#include <utility>

namespace gr::wbp
{
namespace
{

class fec_encoder_impl : public fec_encoder
{
public:
    fec_encoder_impl(const wbp::model& model, int words)
        : fec_encoder("wbp_encoder"), d_code(model.core()->code), d_frame(model, words)
    {
    }

    double rate() override { return fec_rate(d_code->n(), d_code->k(), true); }

    /// On false, an async block sends the packet all the same. But unless it packs, it
    /// first divides by the input size, and so shows in time that it needs no padding.
    bool set_frame_size(unsigned bits) override
    {
        return d_frame.resize(bits) && !(d_frame.is_async() && bits > 0);
    }

    int get_input_size() override
    {
        d_frame.note_input_asked();
        return d_frame.message_bits();
    }

    int get_output_size() override
    {
        const int bits = d_frame.message_bits();
        return d_frame.is_surely_packed() ? d_frame.padded_bits(bits)
                                          : d_frame.sent_bits(bits);
    }

    std::uint64_t bad_packets() const override { return d_faults.count(); }

    void generic_work(fec_input<generic_encoder> in, void* out) override
    {
        const int bits = d_frame.message_bits();
        const core::span<const std::uint8_t> message(static_cast<const std::uint8_t*>(in),
                                                     bits);
        const core::span<std::uint8_t> coded(static_cast<std::uint8_t*>(out),
                                             d_frame.coded_bits(bits));
        d_check.look(*d_logger, message.data(), message.size());
        if (bits == 0)
            d_faults.add(*d_logger, "it is too short to hold a message");
        if (!d_frame.is_whole_words(bits))
            check_spread(bits);
        d_frame.encode(message, coded);
        // A block that packs may have no room for the padding.
        if (!d_frame.is_surely_packed())
            std::fill(coded.end(), coded.begin() + d_frame.sent_bits(bits), 0);
    }

private:
    void check_spread(int bits)
    {
        if (bits % 8 != 0 && d_frame.is_async() && async_decoder_hides_packing())
            d_faults.add(*d_logger, neither_bytes_nor_words);
        if (d_frame.spread().is_weak(bits) && !std::exchange(d_warned, true))
            d_logger->warn(
                "a packet of {:d} bits is not whole messages of {:d} bits, and "
                "leaves so many parity bits unsent that it may lose 1 dB or "
                "more. Pad it to whole messages, or choose a code that fits it",
                bits,
                d_code->k());
    }

    const core::code_ptr d_code;
    fec_frame d_frame;
    fault_counter d_faults;
    bool d_warned = false;
    bit_check d_check{ "unpack them first" };
};

} // namespace

fec_encoder::sptr fec_encoder::make(const wbp::model& model, int words)
{
    return std::make_shared<fec_encoder_impl>(model, words);
}

} // namespace gr::wbp
