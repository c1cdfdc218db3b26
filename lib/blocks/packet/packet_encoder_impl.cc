// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/packet_encoder.h>

#include "blocks/packet/packet_data.h"
#include "blocks/packet/packet_model.h"
#include "blocks/packet/packet_transport.h"
#include "model/model.h"
#include "support/error.h"

#include <algorithm>
#include <mutex>

namespace gr::wbp
{
namespace
{

template <class Interface, class Transport>
class packet_encoder_impl : public Interface, public Transport
{
public:
    template <class... TransportSettings>
    packet_encoder_impl(const std::string& name,
                        const gr::io_signature::sptr& streams,
                        wbp::model model,
                        bool packed,
                        bool pad,
                        const TransportSettings&... settings)
        : gr::block(name, streams, streams),
          Transport(settings...),
          d_model(std::move(model)),
          d_packed(packed),
          d_pad(pad)
    {
        this->listen_for_models([this](const wbp::model& next) { set_model(next); });
    }

    void set_model(const wbp::model& model) override
    {
        const std::lock_guard lock(d_mutex);
        d_model = model;
    }

    wbp::model model() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_model;
    }

private:
    pmt::pmt_t convert(pmt::pmt_t& metadata, const pmt::pmt_t& data) override
    {
        const core::code_ptr code =
            model_named_in(metadata).value_or(model()).core()->code;
        const int k = code->k();
        auto bits = bits_of(data, d_packed);
        if (d_pad)
            bits.resize((bits.size() + k - 1) / k * k);
        const std::size_t words = whole_words(bits.size(), k, d_packed && !d_pad);
        if (std::count(bits.begin() + words * k, bits.end(), 1) > 0)
            core::refuse("the bits after its last word of ", k, " are not all zero");

        std::vector<std::uint8_t> encoded(words * code->n());
        code->encode({ bits.data(), words * code->k() }, encoded);
        return vector_of_bits(std::move(encoded), d_packed);
    }

    mutable std::mutex d_mutex;
    wbp::model d_model;
    const bool d_packed, d_pad;
};

} // namespace

pdu_encoder::sptr pdu_encoder::make(const wbp::model& model, bool packed, bool pad)
{
    return gnuradio::make_block_sptr<packet_encoder_impl<pdu_encoder, pdu_transport>>(
        "pdu_encoder", gr::io_signature::make(0, 0, 0), model, packed, pad);
}

tagged_encoder_bb::sptr tagged_encoder_bb::make(const wbp::model& model,
                                                const std::string& length_tag,
                                                bool packed,
                                                bool pad)
{
    using impl = packet_encoder_impl<tagged_encoder_bb, tagged_transport>;
    return gnuradio::make_block_sptr<impl>("tagged_encoder_bb",
                                           gr::io_signature::make(1, 1, 1),
                                           model,
                                           packed,
                                           pad,
                                           gr::types::byte_t,
                                           length_tag);
}

} // namespace gr::wbp
