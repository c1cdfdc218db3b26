// SPDX-License-Identifier: GPL-3.0-or-later
// Every public C++ form of release 1.0.0. Each factory is called with the fewest
// arguments and with all of them. The program's argument is a file that it may write.
#include <gnuradio/wbp/api.h>
#include <gnuradio/wbp/awgn_channel.h>
#include <gnuradio/wbp/awgn_llr.h>
#include <gnuradio/wbp/ber_counter.h>
#include <gnuradio/wbp/burst_to_pdu.h>
#include <gnuradio/wbp/decoder.h>
#include <gnuradio/wbp/encoder.h>
#include <gnuradio/wbp/fec_decoder.h>
#include <gnuradio/wbp/fec_encoder.h>
#include <gnuradio/wbp/model.h>
#include <gnuradio/wbp/packet_block.h>
#include <gnuradio/wbp/packet_decoder.h>
#include <gnuradio/wbp/packet_encoder.h>
#include <gnuradio/wbp/pdu_llr.h>
#include <gnuradio/wbp/snr_source.h>
#include <gnuradio/wbp/types.h>

#include <cmath>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <type_traits>

#define EXPECT(...) expect(__VA_ARGS__, __LINE__)

namespace
{

using namespace gr::wbp;

static_assert(int(output_kind::message) == 0 && int(output_kind::codeword) == 1 &&
              int(output_kind::llr) == 2);
static_assert(int(stage::none) == 0 && int(stage::channel) == 1 && int(stage::bp) == 2 &&
              int(stage::osd) == 3);
static_assert(int(snr_source::fixed) == 0 && int(snr_source::tags) == 1 &&
              int(snr_source::blind) == 2);
static_assert(std::is_same_v<awgn_channel_ff, awgn_channel<float>> &&
              std::is_same_v<awgn_channel_cc, awgn_channel<gr_complex>> &&
              std::is_same_v<awgn_llr_ff, awgn_llr<float>> &&
              std::is_same_v<awgn_llr_cf, awgn_llr<gr_complex>> &&
              std::is_same_v<decoder_fb, decoder_blk<std::uint8_t>> &&
              std::is_same_v<decoder_ff, decoder_blk<float>>);
static_assert(decoder_fb::default_output == output_kind::message &&
              decoder_ff::default_output == output_kind::llr);

int failures = 0;

void expect(bool holds, int line)
{
    if (!holds)
        std::cout << "failure " << ++failures << " at line " << line << '\n';
}

bool near(double value, double expected) { return std::abs(value - expected) < 1e-4; }

int input_size(const gr::basic_block_sptr& block)
{
    return block->input_signature()->sizeof_stream_item(0);
}

void use_model(const std::string& path)
{
    const model plain = model::from_code("bch_15_7");
    EXPECT(plain.n() == 15 && plain.k() == 7 && near(plain.rate(), 7.0 / 15));
    EXPECT(plain.iterations() == 5 && plain.effort() == 0 && !plain.name().empty());
    plain.with_iterations(3).with_effort(1).save(path);
    EXPECT(model(path).iterations() == 3 && model(path).effort() == 1);
    EXPECT(model(model::shipped_names().at(0)).k() > 0);
    try {
        EXPECT(model("no such model").n() < 0);
    } catch (const std::invalid_argument& error) {
        EXPECT(*error.what() != 0);
    }
}

// Members that are added later must come last, and these lists do not name them.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

void use_structs()
{
    const code_options changes{
        false, true, "H", 2, true, false, { 1, 2 }, { 3 }, "A",
    };
    EXPECT(!changes.generator && changes.transposed && changes.variable == "H");
    EXPECT(changes.shorten == 2 && changes.extend && !changes.reverse);
    EXPECT(changes.info_positions.size() == 2 && changes.puncture.size() == 1);
    EXPECT(changes.mask == "A");
    code_options shorter;
    shorter.shorten = 5;
    EXPECT(model::from_code("bch_15_7", shorter).info_positions() == std::vector{ 0, 1 });
    EXPECT(model::from_code("bch_15_7", {}).k() == 7);

    const frame_report report{ true, stage::bp, 2, 3, 0.5F };
    EXPECT(report.ok && report.decided_by == stage::bp && report.iterations == 2);
    EXPECT(report.corrected_bits == 3 && near(report.confidence, 0.5));
}

template <class Block>
void use_snr(Block& block)
{
    block.set_ebn0_db(3);
    EXPECT(near(block.ebn0_db(), 3));
    block.set_esn0_db(2);
    EXPECT(near(block.esn0_db(), 2));
}

template <class Block>
void use_model_of(Block& block)
{
    block.set_model(block.model().with_iterations(9));
    EXPECT(block.model().iterations() == 9);
}

template <class Sample>
void use_awgn(const gr::digital::constellation_sptr& points)
{
    const typename awgn_channel<Sample>::sptr channel = awgn_channel<Sample>::make(0.5);
    const std::shared_ptr<gr::sync_block> base = channel;
    EXPECT(input_size(base) == sizeof(Sample) && near(channel->ebn0_db(), 4));
    use_snr(*channel);
    EXPECT(near(awgn_channel<Sample>::make(0.5, 6, 1, 2, points)->ebn0_db(), 6));

    const typename awgn_llr<Sample>::sptr llr = awgn_llr<Sample>::make(0.5);
    EXPECT(input_size(llr) == sizeof(Sample) && near(llr->ebn0_db(), 4));
    use_snr(*llr);
    llr->set_amplitude(3);
    EXPECT(near(llr->amplitude(), 3));
    const auto full =
        awgn_llr<Sample>::make(0.5, 6, snr_source::tags, 2, points, true, 512, false);
    EXPECT(near(full->ebn0_db(), 6) && near(full->amplitude(), 2));
}

template <class Decoder>
void use_decoder(const model& used, output_kind output)
{
    const typename Decoder::sptr decoder = Decoder::make(used);
    EXPECT(input_size(decoder) == sizeof(float) && decoder->skipped_samples() == 0);
    use_model_of(*decoder);
    decoder->set_ebn0_db(std::nullopt);
    decoder->set_min_confidence(0.5F);
    decoder->set_threads(2);
    EXPECT(!decoder->ebn0_db().has_value());
    const auto full = Decoder::make(
        used, output, 3.0, snr_source::fixed, 0.5F, 2, "sync", 4, true, false, false);
    EXPECT(full->ebn0_db() == 3.0);
}

void use_counter()
{
    const ber_counter_b::sptr counter = ber_counter_b::make(7);
    counter->set_max_frame_errors(5);
    counter->reset();
    EXPECT(counter->bits() + counter->bit_errors() == 0 && counter->ber() == 0);
    EXPECT(counter->frames() + counter->frame_errors() == 0 && counter->fer() == 0);
    const ber_counter_b::interval ber = counter->ber_interval();
    const std::pair<double, double> fer = counter->fer_interval();
    EXPECT(ber.first <= ber.second && fer.first <= fer.second);
    EXPECT(counter->locked() && counter->lock_losses() == 0 && counter->delay() == 0);
    EXPECT(ber_counter_b::make(7, 100, 0, 9, 0x110)->input_signature()->max_streams() ==
           1);
    EXPECT(ber_counter_b::make(7, {})->locked());
}

void use_packet_block(const packet_block& block)
{
    EXPECT(block.packets() == 0 && block.bad_packets() == 0);
}

void use_packet_encoder(packet_encoder& encoder)
{
    use_packet_block(encoder);
    use_model_of(encoder);
}

void use_packet_decoder(packet_decoder& decoder)
{
    use_packet_block(decoder);
    use_model_of(decoder);
    decoder.set_min_confidence(0.5F);
    decoder.set_ebn0_db(3.0);
    decoder.set_ebn0_db(std::nullopt);
    EXPECT(decoder.words() == 0 && decoder.failed_words() == 0);
}

void use_packets(const model& used)
{
    const auto codeword = output_kind::codeword;
    for (const pdu_encoder::sptr& block :
         { pdu_encoder::make(used), pdu_encoder::make(used, true, true) })
        use_packet_encoder(*block);
    for (const tagged_encoder_bb::sptr& block :
         { tagged_encoder_bb::make(used),
           tagged_encoder_bb::make(used, "n", true, true) })
        use_packet_encoder(*block);
    for (const pdu_decoder::sptr& block :
         { pdu_decoder::make(used),
           pdu_decoder::make(used, codeword, true, 0.5F, 3.0, false, false) })
        use_packet_decoder(*block);
    for (const tagged_decoder_fb::sptr& block :
         { tagged_decoder_fb::make(used),
           tagged_decoder_fb::make(used, "n", codeword, true, 0.5F, 3.0, false) })
        use_packet_decoder(*block);
    for (const pdu_llr::sptr& block :
         { pdu_llr::make(0.5),
           pdu_llr::make(0.5, 4, snr_source::tags, 2, nullptr, true, 512, false) }) {
        use_packet_block(*block);
        EXPECT(near(block->ebn0_db(), 4));
        block->set_rate(0.25);
        block->set_amplitude(0);
        block->set_ebn0_db(6);
        EXPECT(near(block->ebn0_db(), 6));
    }
    const burst_to_pdu::sptr bursts = burst_to_pdu::make(gr::types::float_t, "sync", 15);
    bursts->set_length(30);
    EXPECT(input_size(std::shared_ptr<gr::sync_block>(bursts)) == sizeof(float));
}

void use_fec_api(const model& used)
{
    const fec_encoder::sptr encoder = fec_encoder::make(used);
    EXPECT(encoder->bad_packets() == 0);
    EXPECT(info_positions_of(*encoder) == used.info_positions());
    const gr::fec::generic_encoder::sptr of_two = fec_encoder::make(used, 2);
    EXPECT(of_two->get_input_size() == 2 * used.k());

    const fec_decoder::sptr decoder = fec_decoder::make(used);
    EXPECT(decoder->words() + decoder->failed_words() + decoder->bad_packets() == 0);
    const gr::fec::generic_decoder::sptr of_three =
        fec_decoder::make(used, 3, 2.0, true, 0.5F, false);
    EXPECT(of_three->get_output_size() == 3 * used.k());
}

} // namespace

int main(int argc, char** argv)
try {
    if (argc != 2)
        return 2;
    use_model(argv[1]);
    use_structs();
    use_awgn<float>(nullptr);
    use_awgn<gr_complex>(gr::digital::constellation_qpsk::make());
    const model used = model::from_code("bch_15_7");
    const encoder_bb::sptr encoder = encoder_bb::make(used);
    use_model_of(*encoder);
    use_decoder<decoder_fb>(used, output_kind::codeword);
    use_decoder<decoder_ff>(used, output_kind::llr);
    use_counter();
    use_packets(used);
    use_fec_api(used);
    return failures > 0 ? 1 : 0;
} catch (const std::exception& error) {
    std::cout << error.what() << '\n';
    return 1;
}
