// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_classes.h"

#include <gnuradio/wbp/ber_counter.h>
#include <gnuradio/wbp/decoder.h>
#include <gnuradio/wbp/encoder.h>

namespace gr::wbp
{
namespace
{

template <class Block, class Class>
void bind_model_methods(Class&& block)
{
    block.def("model", &Block::model, "The model in use.")
        .def("set_model",
             &Block::set_model,
             "model"_a,
             without_gil(),
             "Change the model between frames. Another n or k raises ValueError.");
}

void bind_stream_encoder(py::module& module)
{
    bind_model_methods<encoder_bb>(
        stream_class<encoder_bb>(module, "encoder_bb", R"(
Encodes each k bits into n, by default one bit a byte. Tags stay with their frame.
The message port "model" takes the name or path of a model to change to.)")
            .def(py::init([](const model& used, bool packed) {
                     return encoder_bb::make_with(used, { packed });
                 }),
                 "model"_a,
                 py::kw_only(),
                 "packed"_a = false,
                 "packed: eight bits a byte, in and out, most significant first."));
}

template <class Block>
void bind_stream_decoder(py::module& module, const char* name)
{
    using options = typename Block::options;
    const options defaults;
    bind_model_methods<Block>(
        stream_class<Block>(module, name, R"(
Decodes each n LLRs into bits (decoder_fb) or n soft values (decoder_ff).
Optional outputs 1 to 5 give one item a frame: ok (byte), confidence (float), stage (byte),
iterations (int) and corrected bits (int). The message port "snr" takes an SNR, and "model"
the name or path of a model to change to.)")
            .def(init_with_options<Block, const model&>(&options::output,
                                                        &options::ebn0_db,
                                                        &options::source,
                                                        &options::min_confidence,
                                                        &options::threads,
                                                        &options::sync_tag,
                                                        &options::frames_per_sync,
                                                        &options::report_tags,
                                                        &options::early_stop,
                                                        &options::positive_is_one,
                                                        &options::input,
                                                        &options::packed,
                                                        &options::low_latency),
                 "model"_a,
                 py::kw_only(),
                 "output"_a = defaults.output,
                 "ebn0_db"_a = defaults.ebn0_db,
                 "snr_source"_a = defaults.source,
                 "min_confidence"_a = defaults.min_confidence,
                 "threads"_a = defaults.threads,
                 "sync_tag"_a = defaults.sync_tag,
                 "frames_per_sync"_a = defaults.frames_per_sync,
                 "report_tags"_a = defaults.report_tags,
                 "early_stop"_a = defaults.early_stop,
                 "positive_is_one"_a = defaults.positive_is_one,
                 "input_type"_a = defaults.input,
                 "packed"_a = defaults.packed,
                 "low_latency"_a = defaults.low_latency,
                 (decoder_help<options>() + R"(
ebn0_db: until there is an SNR, each frame's own LLRs give it.
snr_source: tags and the setting, the setting alone, or the LLRs alone.
sync_tag: if set, a frame starts at each tag with this key.
frames_per_sync: after so many frames, wait for the next tag; 0 never waits.
report_tags: also put each frame's report in tags on its first item.
input_type: float LLRs, or integers that hold soft values or hard bits.
packed: bits come out eight a byte, most significant first.
low_latency: keep the buffers and the batches small, at some cost in speed.)")
                     .c_str())
            .def("ebn0_db", &Block::ebn0_db, "The SNR last set or tagged, or None.")
            .def("set_ebn0_db",
                 &Block::set_ebn0_db,
                 "ebn0_db"_a,
                 "Set the SNR; None takes it from the LLRs.")
            .def("set_min_confidence",
                 &Block::set_min_confidence,
                 "min_confidence"_a,
                 without_gil(),
                 "Report frames below this confidence as not ok.")
            .def("set_threads",
                 &Block::set_threads,
                 "threads"_a,
                 without_gil(),
                 "Decode on so many threads; 0 means one for each core.")
            .def("skipped_samples",
                 &Block::skipped_samples,
                 "Samples that were in no whole frame."));
}

void bind_stream_counter(py::module& module)
{
    using counter = ber_counter_b;
    using options = counter::options;
    const options defaults;
    stream_class<counter>(module, "ber_counter_b", R"(
Counts bit and frame errors between sent (input 0) and decoded (input 1) bits.
Optional outputs give a float for each frame: BER, FER and the BER's upper bound.)")
        .def(init_with_options<counter, int>(&options::max_frame_errors,
                                             &options::max_delay,
                                             &options::prbs_degree,
                                             &options::prbs_mask,
                                             &options::packed),
             "frame_bits"_a,
             "max_frame_errors"_a = defaults.max_frame_errors,
             py::kw_only(),
             "max_delay"_a = defaults.max_delay,
             "prbs_degree"_a = defaults.prbs_degree,
             "prbs_mask"_a = defaults.prbs_mask,
             "packed"_a = defaults.packed,
             R"(
frame_bits: the model's k.
max_frame_errors: end the flowgraph at this many; 0 never does.
max_delay: search this many bits either way for the delay between the inputs.
prbs_degree: if not 0, the only input is the decoded bits, and the sent bits are those
    of digital.glfsr_source_b with this degree and prbs_mask.
packed: the inputs have eight bits a byte, most significant first.)")
        .def("bits", &counter::bits, "Bits in the frames counted.")
        .def("bit_errors", &counter::bit_errors, "Wrong bits.")
        .def("frames", &counter::frames, "Frames counted.")
        .def("frame_errors", &counter::frame_errors, "Frames with any wrong bit.")
        .def("ber", &counter::ber, "The bit error rate; 0 before the first frame.")
        .def("fer", &counter::fer, "The frame error rate; 0 before the first frame.")
        .def("ber_interval",
             &counter::ber_interval,
             "The BER's 95% confidence interval, allowing for bursts.")
        .def("fer_interval", &counter::fer_interval, "The FER's 95% confidence interval.")
        .def("locked", &counter::locked, "False while it searches for the delay or PRBS.")
        .def("lock_losses", &counter::lock_losses, "How often it had to search again.")
        .def("delay",
             &counter::delay,
             "Bits by which the decoded input lags the sent one.")
        .def("reset", &counter::reset, "Clear the counts, and keep the lock.")
        .def("set_max_frame_errors",
             &counter::set_max_frame_errors,
             "max_frame_errors"_a,
             "End the flowgraph at this many frame errors; 0 never does.");
}

} // namespace

void bind_stream_blocks(py::module& module)
{
    py::enum_<input_type>(
        module, "input_type", "What a stream decoder's input items are.")
        .value("f32", input_type::f32, "LLRs")
        .value("s8", input_type::s8, "soft values in signed bytes")
        .value(
            "u8", input_type::u8, "soft values in unsigned bytes; 128 is no information")
        .value("bits", input_type::bits, "hard bits, one a byte")
        .value("packed", input_type::packed, "hard bits, eight a byte")
        .value("s16", input_type::s16, "soft values in signed 16-bit integers");
    bind_stream_encoder(module);
    bind_stream_decoder<decoder_fb>(module, "decoder_fb");
    bind_stream_decoder<decoder_ff>(module, "decoder_ff");
    bind_stream_counter(module);
}

} // namespace gr::wbp
