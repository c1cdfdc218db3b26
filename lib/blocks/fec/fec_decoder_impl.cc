// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/fec_decoder.h>

#include "blocks/common/fault_counter.h"
#include "blocks/fec/fec_frame.h"
#include "blocks/packet/packet_report.h"
#include "channel/channel_estimator.h"
#include "channel/soft_values.h"
#include "decode/decoder.h"
#include "support/snr.h"

#include <volk/volk.h>

#include <algorithm>
#include <cfloat>
#include <optional>

namespace gr::wbp
{
namespace
{

class fec_decoder_impl : public fec_decoder
{
public:
    fec_decoder_impl(const wbp::model& model,
                     const options& settings,
                     const core::decoder_options& decoding)
        : fec_decoder("wbp_decoder"),
          d_model(model),
          d_scale(in_range("scale", settings.scale, 1e-30, 1e30)),
          d_blind(settings.blind),
          d_frame(model, settings.words),
          d_decoder(model.core(), decoding),
          d_estimator(d_bpsk, model.rate(), first_ebn0_db, window, true)
    {
    }

    /// A running async block truncates lengths times the rate, which needs it rounded up.
    /// The limits that blocks make of their MTU need it rounded down.
    double rate() override
    {
        return fec_rate(d_model.k(), d_model.n(), d_frame.is_async());
    }

    bool set_frame_size(unsigned bits) override { return d_frame.resize(bits); }

    int get_input_size() override
    {
        d_frame.note_input_asked();
        return d_frame.sent_bits(d_frame.message_bits());
    }

    int get_output_size() override { return d_frame.message_bits(); }
    float get_iterations() override { return summary_of(d_reports).iterations; }

    std::uint64_t words() const override { return d_words; }
    std::uint64_t failed_words() const override { return d_failed_words; }
    std::uint64_t bad_packets() const override { return d_faults.count(); }

    void generic_work(fec_input<generic_decoder> in, void* out) override
    {
        // The length that a block finds for a packed packet includes its padding.
        const int found = d_frame.message_bits(), in_bytes = found / 8 * 8;
        const bool fits_padding =
            found == d_frame.length_found(d_frame.padded_bits(in_bytes));
        const bool unknown = d_frame.is_async_packet() && async_decoder_hides_packing();
        const bool packed =
            unknown ? !d_frame.is_whole_words(found) : d_frame.is_surely_packed();
        const int bits = packed ? in_bytes : found;
        if (bits == 0)
            d_faults.add(*d_logger, "it is too short to hold a message");
        else if (bits != found && !fits_padding)
            d_faults.add(*d_logger, neither_bytes_nor_words);

        const core::span<const float> input(static_cast<const float*>(in),
                                            d_frame.coded_bits(bits));
        const core::span<std::uint8_t> packet(static_cast<std::uint8_t*>(out), bits);
        if (const char* doubt = d_sign_check.look(input))
            d_logger->warn("{:s}", doubt);
        const core::span<const float> llrs = make_llrs(input);
        decode(llrs, packet, d_reports);
        if (unknown && fits_padding && bits != in_bytes)
            try_as_bytes(llrs, packet);
        d_words += d_reports.size();
        d_failed_words += failures_in(d_reports);
    }

private:
    static constexpr double first_ebn0_db = 4, window = 2000;

    /// Also sets the Eb/N0, unless the decoder is to read it from the LLRs.
    core::span<const float> make_llrs(core::span<const float> input)
    {
        if (!d_blind && d_scale == 1)
            return input;
        d_llr.resize(input.size());
        if (!d_blind) {
            volk_32f_s32f_multiply_32f(d_llr.data(), input.data(), d_scale, d_llr.size());
            return d_llr;
        }
        const core::channel_state channel =
            d_estimator.demap<float>(d_bpsk, input, {}, {}, d_llr);
        d_ebn0_db.assign(input.size() / d_model.n() + 1,
                         core::ebn0_db_of(channel.esn0_db, d_model.rate()));
        return d_llr;
    }

    void decode(core::span<const float> llrs,
                core::span<std::uint8_t> packet,
                std::vector<frame_report>& reports)
    {
        reports.resize((packet.size() + d_model.k() - 1) / d_model.k());
        if (d_frame.is_whole_words(int(packet.size()))) {
            d_decoder.decode(llrs, d_ebn0_db, packet, reports);
            return;
        }
        const core::packet_spread& spread = d_frame.spread();
        const core::decoder_options options = d_decoder.options();
        if (!d_plain_decoder) {
            auto plain = std::make_shared<core::model>(*d_model.core());
            plain->code = spread.plain();
            d_plain_decoder.emplace(plain, options);
        }
        const float zero = options.positive_is_one ? -INFINITY : INFINITY;
        spread.spread(llrs, int(packet.size()), zero, d_frames);
        d_messages.resize(reports.size() * d_model.k());
        d_plain_decoder->decode(d_frames, d_ebn0_db, d_messages, reports);
        spread.collect(d_messages, packet);
    }

    /// Some whole words are just as long as fewer bytes with their padding, and then only
    /// the soft values show which was sent. `packet` holds the words.
    void try_as_bytes(core::span<const float> llrs, core::span<std::uint8_t> packet)
    {
        // How much better bytes have fitted in this block's run. It settles close calls,
        // and is bounded so that a good packet outweighs any spell of noise.
        thread_local double lead = 0;
        constexpr double doubt = 0.5, most_lead = 1.5;
        const double as_words = misfit(llrs, packet);
        if (lead + as_words < -doubt)
            return;

        d_bytes.resize(packet.size() / 8 * 8);
        decode(llrs.subspan(0, d_frame.coded_bits(int(d_bytes.size()))),
               d_bytes,
               d_byte_reports);
        lead = std::clamp(lead + as_words - misfit(llrs, d_bytes), -most_lead, most_lead);
        if (lead > doubt) {
            std::copy(d_bytes.begin(), d_bytes.end(), packet.begin());
            d_reports.swap(d_byte_reports);
        } else if (lead > -doubt &&
                   !std::equal(d_bytes.begin(), d_bytes.end(), packet.begin())) {
            d_faults.add(*d_logger, "it fits packed bytes as well as whole messages");
        }
    }

    /// The sum of the soft values that a message contradicts, over their mean size.
    double misfit(core::span<const float> llrs, core::span<const std::uint8_t> message)
    {
        d_coded.resize(d_frame.coded_bits(int(message.size())));
        d_frame.encode(message, d_coded);
        const bool positive_is_one = d_decoder.options().positive_is_one;
        double against = 0, all = DBL_MIN;
        for (std::size_t i = 0; i < d_coded.size(); ++i) {
            const float llr = llrs.data()[i];
            const double size = std::isnan(llr) ? 0 : std::min(std::abs(llr), FLT_MAX);
            all += size;
            against += ((llr > 0) == positive_is_one) == (d_coded[i] == 1) ? 0 : size;
        }
        return against / all * double(d_coded.size());
    }

    const wbp::model d_model;
    const float d_scale;
    const bool d_blind;
    fec_frame d_frame;
    fault_counter d_faults;
    core::decoder d_decoder;
    std::optional<core::decoder> d_plain_decoder; ///< for packets that are spread
    core::sign_check d_sign_check;
    core::demapper d_bpsk;
    core::channel_estimator d_estimator;
    std::vector<float> d_llr, d_ebn0_db, d_frames;
    std::vector<std::uint8_t> d_messages, d_bytes, d_coded;
    std::vector<frame_report> d_reports, d_byte_reports;
    std::atomic<std::uint64_t> d_words{ 0 }, d_failed_words{ 0 };
};

} // namespace

fec_decoder::sptr fec_decoder::make_with(const wbp::model& model, const options& settings)
{
    core::decoder_options decoding;
    decoding.min_confidence = settings.min_confidence;
    decoding.positive_is_one = settings.positive_is_one;
    decoding.full_reports = false;
    return std::make_shared<fec_decoder_impl>(model, settings, decoding);
}

fec_decoder::sptr fec_decoder::make(const wbp::model& model,
                                    int words,
                                    double scale,
                                    bool blind,
                                    float min_confidence,
                                    bool positive_is_one)
{
    return make_with(model, { words, scale, blind, min_confidence, positive_is_one });
}

} // namespace gr::wbp
