// SPDX-License-Identifier: GPL-3.0-or-later
// Every block is run again, stopped and started, and locked and unlocked. Meant for
// AddressSanitizer too.
#include "../decode/trial.h"
#include "../ft8/transmitter.h"
#include "qa.h"
#include "stream_ends.h"

#include "support/files.h"

#include <gnuradio/fec/decoder.h>
#include <gnuradio/fec/encoder.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wbp/awgn_channel.h>
#include <gnuradio/wbp/awgn_llr.h>
#include <gnuradio/wbp/ber_counter.h>
#include <gnuradio/wbp/burst_to_pdu.h>
#include <gnuradio/wbp/decoder.h>
#include <gnuradio/wbp/encoder.h>
#include <gnuradio/wbp/fec_decoder.h>
#include <gnuradio/wbp/fec_encoder.h>
#include <gnuradio/wbp/fsk_llr.h>
#include <gnuradio/wbp/ft8_receiver.h>
#include <gnuradio/wbp/packet_decoder.h>
#include <gnuradio/wbp/packet_encoder.h>
#include <gnuradio/wbp/pdu_llr.h>

#include <filesystem>

namespace qa
{
namespace
{

enum class input { bits, soft, complex, ft8_audio };

/// Noise goes on, and estimates are kept, so some blocks give other values the next time.
enum class again { same_values, same_amount };

struct block_case {
    std::string name; ///< the class, and any variant after a space
    input takes;
    gr::block_sptr block;
    again gives = again::same_values;
    bool takes_part_frames = true;
};

std::vector<block_case> every_block()
{
    const gr::wbp::model used = gr::wbp::model::from_code("bch_31_16").with_effort(2);
    const auto qam = gr::digital::constellation_16qam::make();
    constexpr int odd_frame = 23; // so that each run ends inside a frame
    const auto blind = snr_source::blind, tags = snr_source::tags;
    const auto synced = decoder_fb::make(
        used, output_kind::codeword, {}, tags, 0.5, 2, "packet_len", 0, true);
    decoder_fb::options in_bytes;
    in_bytes.input = input_type::packed;
    in_bytes.packed = in_bytes.low_latency = true;
    ber_counter_b::options packed_counts;
    packed_counts.packed = true;
    return {
        { "encoder_bb", input::bits, encoder_bb::make(used) },
        { "encoder_bb packed", input::bits, encoder_bb::make_with(used, { true }) },
        { "decoder_blk packed", input::bits, decoder_fb::make_with(used, in_bytes) },
        { "ber_counter_b packed",
          input::bits,
          ber_counter_b::make_with(odd_frame, packed_counts),
          again::same_amount },
        { "awgn_channel", input::soft, awgn_channel_ff::make(0.5), again::same_amount },
        { "awgn_channel cc",
          input::complex,
          awgn_channel_cc::make(0.5),
          again::same_amount },
        { "awgn_llr", input::soft, awgn_llr_ff::make(0.5) },
        { "awgn_llr blind",
          input::soft,
          awgn_llr_ff::make(0.5, 4, blind),
          again::same_amount },
        { "awgn_llr qam",
          input::complex,
          awgn_llr_cf::make(0.5, 4, tags, 0, qam),
          again::same_amount },
        { "decoder_blk", input::soft, decoder_fb::make(used) },
        { "decoder_blk ff", input::soft, decoder_ff::make(used) },
        { "decoder_blk synced", input::soft, synced },
        { "ber_counter_b",
          input::bits,
          ber_counter_b::make(odd_frame),
          again::same_amount },
        { "ber_counter_b searching",
          input::bits,
          ber_counter_b::make(odd_frame, 0, 50),
          again::same_amount },
        { "burst_to_pdu",
          input::soft,
          burst_to_pdu::make(gr::types::float_t, "packet_len", 100) },
        { "burst_to_pdu complex",
          input::complex,
          burst_to_pdu::make(gr::types::complex_t, "packet_len", 61) },
        { "tagged_encoder_bb", input::bits, tagged_encoder_bb::make(used) },
        { "tagged_decoder_fb", input::soft, tagged_decoder_fb::make(used) },
        { "pdu_encoder", input::bits, pdu_encoder::make(used) },
        { "pdu_llr", input::soft, pdu_llr::make(0.5) },
        { "pdu_llr qam",
          input::complex,
          pdu_llr::make(0.5, 4, blind, 0, qam),
          again::same_amount },
        { "pdu_decoder", input::soft, pdu_decoder::make(used) },
        { "fsk_llr_ff", input::soft, gr::wbp::fsk_llr_ff::make(4) },
        { "ft8_receiver",
          input::ft8_audio,
          gr::wbp::ft8_receiver::make(
              simulated_slot::rate, gr::wbp::slot_timing::start, 990, 1070) },
        { "fec_encoder",
          input::bits,
          gr::fec::encoder::make(fec_encoder::make(used), 1, 1),
          again::same_values,
          false },
        { "fec_decoder",
          input::soft,
          gr::fec::decoder::make(fec_decoder::make(used), 4, 1),
          again::same_values,
          false },
    };
}

/// One block between a source of packets of two words, and a collector on each output.
class block_bench
{
public:
    explicit block_bench(const block_case& tested)
    {
        const gr::block_sptr& block = tested.block;
        const int length = make_source(tested.takes);
        const auto inputs = block->input_signature(), outputs = block->output_signature();
        if (inputs->max_streams() == 0) {
            const auto type = tested.takes == input::bits   ? gr::types::byte_t
                              : tested.takes == input::soft ? gr::types::float_t
                                                            : gr::types::complex_t;
            d_reader = burst_to_pdu::make(type, "packet_len", length);
            d_top->connect(d_source, 0, d_reader, 0);
            d_top->msg_connect(d_reader, "out", block, "in");
            d_pdu_block = block;
        } else {
            d_reader = block;
            for (int port = 0; port < inputs->max_streams(); ++port)
                d_top->connect(d_source, 0, block, port);
        }
        for (int port = 0; port < outputs->max_streams(); ++port)
            d_top->connect(
                block, port, add_collector(outputs->sizeof_stream_item(port)), 0);
        if (outputs->max_streams() == 0)
            d_top->msg_connect(block, "out", add_collector(1), "in");
    }

    /// The output for some packets, of which the last may be cut short.
    bytes run(int packets, int missing_items = 0)
    {
        d_source->end_after(d_source->items_in(packets) - missing_items);
        d_top->run();
        return take_output();
    }

    /// The same, but unlocks while the first `early` packets, cut short, have come
    /// through.
    bytes run_with_unlock(int packets, int early, int missing_items)
    {
        const std::uint64_t pause = d_source->items_in(early) - missing_items;
        d_source->end_after(pause);
        d_top->run();
        const std::uint64_t early_output = output_count();
        take_output();

        d_source->end_after(d_source->items_in(packets));
        d_source->pause_after(pause);
        d_top->start();
        wait_until([&] {
            return d_reader->nitems_read(0) + d_held_items == pause &&
                   output_count() == early_output;
        });
        d_top->lock();
        d_top->unlock();
        d_top->wait();
        return take_output();
    }

    /// Also connects the block's source anew, and unlocks.
    void stop_in_full_flow()
    {
        const auto flows = [this] { return d_reader->nitems_read(0) > 5000; };
        d_source->end_after(packet_source::endless);
        d_top->start(100);
        for (const bool rewire : { false, true }) {
            wait_until(flows);
            d_top->lock();
            if (rewire) {
                d_top->disconnect(d_source, 0, d_reader, 0);
                d_top->connect(d_source, 0, d_reader, 0);
            }
            d_top->unlock();
        }
        wait_until(flows);
        d_top->stop();
        d_top->wait();
        // GNU Radio keeps a block's unread messages for the next run.
        while (d_pdu_block && d_pdu_block->delete_head_nowait(pmt::intern("in"))) {
        }
        take_output();
    }

private:
    /// Returns the packets' length. The lead-in is a word, which no packet may take in.
    int make_source(input kind)
    {
        if (kind == input::ft8_audio) {
            const auto known = known_messages();
            simulated_slot slot(1);
            for (int i = 0; i < 4; ++i)
                slot.add(known[i].word, 0, 0, 1000 + 20 * i);
            const int length = int(slot.audio.size()) / 50;
            d_held_items = 1;
            d_source = gnuradio::make_block_sptr<packet_source>(slot.audio, length, 0);
            return length;
        }
        const trial sent(*load_code("bch_31_16"), 200, 2);
        const int word = kind == input::bits ? 16 : 31;
        const auto source_of = [&](const auto& items) {
            return gnuradio::make_block_sptr<packet_source>(items, 2 * word, word);
        };
        std::vector<gr_complex> samples;
        for (std::size_t i = 0; i < sent.llr.size(); i += 2)
            samples.emplace_back(sent.llr[i], sent.llr[i + 1]);
        d_source = kind == input::bits   ? source_of(sent.messages)
                   : kind == input::soft ? source_of(sent.llr)
                                         : source_of(samples);
        return 2 * word;
    }

    gr::block_sptr add_collector(int item_size)
    {
        return d_collectors.emplace_back(gnuradio::make_block_sptr<collector>(item_size));
    }

    std::uint64_t output_count() const
    {
        std::uint64_t count = 0;
        for (const auto& each : d_collectors)
            count += each->count();
        return count;
    }

    bytes take_output()
    {
        bytes all;
        for (const auto& each : d_collectors) {
            const bytes part = each->take();
            all.insert(all.end(), part.begin(), part.end());
        }
        return all;
    }

    gr::top_block_sptr d_top = gr::make_top_block("block_bench");
    std::shared_ptr<packet_source> d_source;
    gr::block_sptr d_reader, d_pdu_block;
    int d_held_items = 0; ///< that the reader leaves in its buffer until the end
    std::vector<std::shared_ptr<collector>> d_collectors;
};

QA_TEST(every_block_runs_again_as_it_ran_first)
{
    constexpr int packets = 100;
    std::string faults;
    for (const block_case& tested : every_block()) {
        block_bench bench(tested);
        const bytes first = bench.run(packets);
        CPPUNIT_ASSERT_MESSAGE(tested.name, first.size() >= packets);
        const auto compare = [&](const bytes& next, const std::string& after) {
            if (tested.gives == again::same_values ? next != first
                                                   : next.size() != first.size())
                faults += tested.name + " differs after " + after + "\n";
        };
        bench.run(2 * packets, 3);
        compare(bench.run(packets), "a packet that was cut short");
        // At this place, no packed output ends inside a byte.
        compare(bench.run_with_unlock(packets, 52, tested.takes_part_frames ? 15 : 0),
                "an unlock that lost nothing");
        bench.stop_in_full_flow();
        compare(bench.run(packets), "unlocks and a stop in full flow");
    }
    CPPUNIT_ASSERT_EQUAL(std::string(), faults);
}

QA_TEST(the_table_has_every_public_block)
{
    std::string names = "\n";
    for (const block_case& tested : every_block())
        names += tested.name + "\n";
    const std::string mark = "using sptr = std::shared_ptr<";
    int classes = 0;
    for (const auto& header :
         std::filesystem::directory_iterator("include/gnuradio/wbp")) {
        const std::string code = read_file(header.path());
        for (auto at = code.find(mark); at != std::string::npos;
             at = code.find(mark, at)) {
            at += mark.size();
            assert_contains(names,
                            "\n" + code.substr(at, code.find('>', at) - at) + "\n");
            ++classes;
        }
    }
    CPPUNIT_ASSERT(classes > 10);
}

} // namespace
} // namespace qa
