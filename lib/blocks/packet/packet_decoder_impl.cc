// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/packet_decoder.h>

#include "blocks/common/live_decoder.h"
#include "blocks/common/messages.h"
#include "blocks/common/settings.h"
#include "blocks/packet/packet_data.h"
#include "blocks/packet/packet_model.h"
#include "blocks/packet/packet_report.h"
#include "blocks/packet/packet_transport.h"
#include "channel/soft_values.h"
#include "decode/idle_decoders.h"

#include <cmath>

namespace gr::wbp
{
namespace
{

template <class Interface, class Transport>
class packet_decoder_impl : public Interface, public Transport
{
public:
    template <class... TransportSettings>
    packet_decoder_impl(const std::string& name,
                        int streams,
                        const wbp::model& model,
                        const packet_decoder::options& settings,
                        const TransportSettings&... transport)
        : gr::block(name,
                    gr::io_signature::make(streams, streams, streams * sizeof(float)),
                    gr::io_signature::make(streams, streams, streams)),
          Transport(transport...),
          d_decoder(model, decoding_of(settings)),
          d_packed(settings.packed),
          d_stated_words(in_range(
              "words_per_packet", settings.words_per_packet, 0, max_packet_items))
    {
        packet_decoder_impl::set_ebn0_db(settings.ebn0_db);
        this->listen_for_models([this](const wbp::model& next) { set_model(next); });
    }

    void set_model(const wbp::model& model) override { d_decoder.set_model(model); }
    wbp::model model() const override { return d_decoder.model(); }
    void set_min_confidence(float least) override { d_decoder.set_min_confidence(least); }
    void set_ebn0_db(std::optional<double> ebn0_db) override
    {
        d_ebn0_db = ebn0_db ? checked_snr_db(*ebn0_db) : NAN;
    }
    std::uint64_t words() const override { return d_words; }
    std::uint64_t failed_words() const override { return d_failed_words; }

private:
    pmt::pmt_t convert(pmt::pmt_t& metadata, const pmt::pmt_t& data) override
    {
        if (!pmt::is_f32vector(data))
            core::refuse("it holds ", contents_of(data), ", not float LLRs");
        const auto own = d_decoder.current();
        const std::optional<wbp::model> named = model_named_in(metadata);
        if (!named)
            return decode_with(*own, metadata, data);
        auto decoder = d_idle.take(named->core(), own->options());
        if (!decoder)
            decoder = std::make_unique<core::decoder>(named->core(), own->options());
        // It stays there until the next packet, also if this one is bad.
        core::decoder& used = *decoder;
        d_idle.put_back(std::move(decoder));
        return decode_with(used, metadata, data);
    }

    pmt::pmt_t
    decode_with(core::decoder& decoder, pmt::pmt_t& metadata, const pmt::pmt_t& data)
    {
        const core::code& code = *decoder.model()->code;
        std::size_t length = 0;
        const float* llr = pmt::f32vector_elements(data, length);
        const std::size_t words = words_before_fill(length, code.n(), d_stated_words);
        d_fill = length - words * code.n();

        if (const char* doubt = d_sign_check.look({ llr, length - d_fill }))
            this->d_logger->warn("{:s}", doubt);

        double snr = d_ebn0_db;
        if (std::isnan(snr))
            snr = stated_ebn0_db(metadata, code.rate()).value_or(NAN);
        const std::vector<float> ebn0_db(words, snr);
        std::vector<frame_report> reports(words);
        const auto decode = [&](auto item) {
            std::vector<decltype(item)> output(words * decoder.output_size());
            decoder.decode({ llr, length - d_fill }, ebn0_db, output, reports);
            return output;
        };
        pmt::pmt_t output = decoder.options().output == output_kind::llr
                                ? pmt::init_f32vector(length - d_fill, decode(float()))
                                : vector_of_bits(decode(std::uint8_t()), d_packed);
        d_words += words;
        d_failed_words += failures_in(reports);
        metadata = with_packet_report(metadata, reports);
        return output;
    }

    std::size_t fill_items() const override { return d_fill; }

    live_decoder d_decoder;
    core::idle_decoders d_idle; ///< for the models that packets name
    core::sign_check d_sign_check;
    const bool d_packed;
    const std::size_t d_stated_words;
    std::size_t d_fill = 0;
    std::atomic<double> d_ebn0_db{ NAN };
    std::atomic<std::uint64_t> d_words{ 0 }, d_failed_words{ 0 };
};

} // namespace

pdu_decoder::sptr pdu_decoder::make_with(const wbp::model& model, const options& settings)
{
    return gnuradio::make_block_sptr<packet_decoder_impl<pdu_decoder, pdu_transport>>(
        "pdu_decoder", 0, model, settings);
}

pdu_decoder::sptr pdu_decoder::make(const wbp::model& model,
                                    output_kind output,
                                    bool packed,
                                    float min_confidence,
                                    std::optional<double> ebn0_db,
                                    bool positive_is_one,
                                    bool early_stop)
{
    return make_with(
        model, { output, packed, min_confidence, ebn0_db, positive_is_one, early_stop });
}

tagged_decoder_fb::sptr tagged_decoder_fb::make_with(const wbp::model& model,
                                                     const std::string& length_tag,
                                                     const options& settings)
{
    if (settings.output == output_kind::llr)
        core::refuse("tagged_decoder_fb gives bits; pdu_decoder can give LLRs");
    using impl = packet_decoder_impl<tagged_decoder_fb, tagged_transport>;
    return gnuradio::make_block_sptr<impl>(
        "tagged_decoder_fb", 1, model, settings, gr::types::float_t, length_tag);
}

tagged_decoder_fb::sptr tagged_decoder_fb::make(const wbp::model& model,
                                                const std::string& length_tag,
                                                output_kind output,
                                                bool packed,
                                                float min_confidence,
                                                std::optional<double> ebn0_db,
                                                bool positive_is_one)
{
    return make_with(
        model, length_tag, { output, packed, min_confidence, ebn0_db, positive_is_one });
}

} // namespace gr::wbp
