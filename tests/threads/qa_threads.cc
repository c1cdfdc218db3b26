// SPDX-License-Identifier: GPL-3.0-or-later
// Setters and getters against a running flowgraph. Meant for ThreadSanitizer.
#include "qa.h"

#include "blocks/keys.h"

#include <gnuradio/digital/chunks_to_symbols.h>
#include <gnuradio/digital/glfsr_source_b.h>
#include <gnuradio/top_block.h>
#include <gnuradio/wbp/awgn_channel.h>
#include <gnuradio/wbp/awgn_llr.h>
#include <gnuradio/wbp/ber_counter.h>
#include <gnuradio/wbp/decoder.h>
#include <gnuradio/wbp/encoder.h>

#include <thread>

namespace
{

using namespace gr::wbp;

struct live_link {
    model plain = model::from_code("bch_63_36"), shipped = model("bch_63_36");
    pmt::pmt_t shipped_name =
        pmt::intern("bch_63_36"); // interning races inside GNU Radio
    encoder_bb::sptr encoder = encoder_bb::make(plain);
    awgn_channel_ff::sptr channel = awgn_channel_ff::make(plain.rate(), 14);
    awgn_llr_ff::sptr llr = awgn_llr_ff::make(plain.rate(), 14, snr_source::tags);
    decoder_fb::sptr decoder = decoder_fb::make(plain);
    ber_counter_b::sptr counter = ber_counter_b::make(plain.k());
    gr::top_block_sptr top = gr::make_top_block("live_link");

    live_link()
    {
        const auto bits = gr::digital::glfsr_source_b::make(23);
        const auto bpsk = gr::digital::chunks_to_symbols_bf::make({ -1, 1 });
        const std::vector<gr::basic_block_sptr> chain = { bits,    encoder, bpsk,
                                                          channel, llr,     decoder };
        for (std::size_t i = 1; i < chain.size(); ++i)
            top->connect(chain[i - 1], 0, chain[i], 0);
        top->connect(bits, 0, counter, 0);
        top->connect(decoder, 0, counter, 1);
    }

    /// Calls every setter and getter once, and returns the frame errors since the last
    /// reset.
    std::uint64_t change_everything(int round)
    {
        const model& next = round % 2 ? plain : shipped;
        encoder->set_model(next);
        channel->set_ebn0_db(14 + round % 3);
        llr->set_esn0_db(channel->esn0_db());
        llr->set_amplitude(round % 2);
        decoder->set_model(encoder->model());
        decoder->set_ebn0_db(llr->ebn0_db() + llr->amplitude());
        decoder->set_min_confidence(0.1F * float(round % 5));
        decoder->set_threads(1 + round % 2);
        decoder->_post(keys::model, shipped_name);
        decoder->_post(keys::snr, pmt::from_double(decoder->ebn0_db().value_or(9)));
        counter->set_max_frame_errors(0);
        const std::uint64_t errors = counter->frame_errors() + decoder->skipped_samples();
        if (round % 8 == 0)
            counter->reset();
        return errors;
    }
};

// A lost or repeated frame would put the counter's inputs out of step for good.
QA_TEST(setters_on_two_threads_lose_no_frame)
{
    live_link link;
    link.top->start(2048);
    const auto meddle = [&link](std::uint64_t* errors) {
        for (int round = 0; round < 40; ++round) {
            *errors += link.change_everything(round);
            while (link.counter->frames() < 100U * (1 + round % 8))
                std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    };
    std::uint64_t errors = 0, other_errors = 0;
    std::thread other(meddle, &other_errors);
    meddle(&errors);
    other.join();
    link.top->stop();
    link.top->wait();
    CPPUNIT_ASSERT_EQUAL(std::uint64_t{ 0 }, errors + other_errors);
}

} // namespace
