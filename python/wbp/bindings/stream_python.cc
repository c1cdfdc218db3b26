// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/wbp/awgn_channel.h>
#include <gnuradio/wbp/awgn_llr.h>
#include <gnuradio/wbp/ber_counter.h>
#include <gnuradio/wbp/decoder.h>
#include <gnuradio/wbp/encoder.h>

namespace gr::wbp
{
namespace
{

template <class Block, class Base = gr::block>
using stream_class = py::class_<Block, Base, gr::basic_block, std::shared_ptr<Block>>;

using optional_constellation = std::optional<digital::constellation_sptr>;

/// Python's constructors take the SNR by either name.
template <class Block>
Block with_esn0_db(Block block, std::optional<double> esn0_db)
{
    if (esn0_db)
        block->set_esn0_db(*esn0_db);
    return block;
}

template <class Block, class Class>
void bind_snr_methods(Class&& block)
{
    block.def("ebn0_db", &Block::ebn0_db, "The Eb/N0 in use, in dB.")
        .def("esn0_db", &Block::esn0_db, "The Es/N0 in use, in dB.")
        .def("set_ebn0_db",
             &Block::set_ebn0_db,
             "ebn0_db"_a,
             "Set the SNR for a message bit.")
        .def(
            "set_esn0_db", &Block::set_esn0_db, "esn0_db"_a, "Set the SNR for a symbol.");
}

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
    bind_model_methods<encoder_bb>(stream_class<encoder_bb>(module, "encoder_bb", R"(
Encodes each k bits into n, one bit a byte. Tags stay with their frame.
The message port "model" takes the name or path of a model to change to.)")
                                       .def(py::init(&encoder_bb::make),
                                            "model"_a,
                                            "Encode with the model's code."));
}

template <class Block>
void bind_stream_channel(py::module& module, const char* name)
{
    const typename Block::options defaults;
    const auto make = [](double rate,
                         double ebn0_db,
                         std::optional<double> esn0_db,
                         std::uint64_t seed,
                         double amplitude,
                         const optional_constellation& points) {
        return with_esn0_db(
            Block::make(rate, ebn0_db, seed, amplitude, points.value_or(nullptr)),
            esn0_db);
    };
    bind_snr_methods<Block>(stream_class<Block, gr::sync_block>(module, name, R"(
Adds white Gaussian noise, right out to 9 sigma, to one sample a symbol.
An "esn0_db" tag marks each new SNR. The message port "snr" takes one.)")
                                .def(py::init(make),
                                     "rate"_a,
                                     "ebn0_db"_a = defaults.ebn0_db,
                                     py::kw_only(),
                                     "esn0_db"_a = py::none(),
                                     "seed"_a = defaults.seed,
                                     "amplitude"_a = defaults.amplitude,
                                     "constellation"_a = py::none(),
                                     R"(
rate: the code's k / n.
esn0_db: replaces ebn0_db.
seed: equal seeds give equal noise.
amplitude: the input is this times the constellation's points.
constellation: None means BPSK at -1 and +1.)"));
}

template <class Block>
void bind_stream_llr(py::module& module, const char* name)
{
    const typename Block::options defaults;
    const auto make = [](double rate,
                         double ebn0_db,
                         std::optional<double> esn0_db,
                         snr_source source,
                         double amplitude,
                         const optional_constellation& constellation,
                         bool max_log,
                         int window,
                         bool positive_is_one) {
        const auto points = constellation.value_or(nullptr);
        return with_esn0_db(Block::make(rate,
                                        ebn0_db,
                                        source,
                                        amplitude,
                                        points,
                                        max_log,
                                        window,
                                        positive_is_one),
                            esn0_db);
    };
    bind_snr_methods<Block>(
        stream_class<Block>(module, name, R"(
Turns one sample a symbol into true LLRs, most significant bit first.
An "ebn0_db" tag marks each new SNR. The message port "snr" takes one.)")
            .def(py::init(make),
                 "rate"_a,
                 "ebn0_db"_a = defaults.ebn0_db,
                 py::kw_only(),
                 "esn0_db"_a = py::none(),
                 "snr_source"_a = defaults.source,
                 "amplitude"_a = defaults.amplitude,
                 "constellation"_a = py::none(),
                 "max_log"_a = defaults.max_log,
                 "window"_a = defaults.window,
                 "positive_is_one"_a = defaults.positive_is_one,
                 R"(
rate: the code's k / n.
esn0_db: replaces ebn0_db.
snr_source: the setting, "snr" tags (Es/N0 in dB), or a blind estimate of SNR and gain.
amplitude: the input is this times the constellation's points, plus noise; 0 tracks it.
constellation: None means BPSK on the real axis, with +1 for bit 1.
max_log: use only the nearest point for each bit value.
window: the time constant of the blind estimate, in samples.
positive_is_one: False inverts every bit, for BPSK with +1 for bit 0.)")
            .def("amplitude", &Block::amplitude, "The amplitude in use, set or tracked.")
            .def("set_amplitude",
                 &Block::set_amplitude,
                 "amplitude"_a,
                 "Set the amplitude; 0 tracks it."));
}

template <class Block>
void bind_stream_decoder(py::module& module, const char* name)
{
    const typename Block::options defaults;
    bind_model_methods<Block>(
        stream_class<Block>(module, name, R"(
Decodes each n LLRs into bits (decoder_fb) or n soft values (decoder_ff).
Optional outputs 1 to 5 give one item a frame: ok (byte), confidence (float), stage (byte),
iterations (int) and corrected bits (int). The message port "snr" takes an SNR, and "model"
the name or path of a model to change to.)")
            .def(py::init(&Block::make),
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
                 R"(
output: the k message bits, the n codeword bits, or n LLRs.
ebn0_db: until there is an SNR, each frame's own LLRs give it.
snr_source: tags and the setting, the setting alone, or the LLRs alone.
min_confidence: frames below it are reported as not ok.
threads: 0 means one for each core.
sync_tag: if set, a frame starts at each tag with this key.
frames_per_sync: after so many frames, wait for the next tag; 0 never waits.
report_tags: also put each frame's report in tags on its first item.
early_stop: stop iterating at the first codeword.
positive_is_one: False takes and gives LLRs that are positive for bit 0.)")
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
                 "Samples that the sync tags put in no whole frame."));
}

void bind_stream_counter(py::module& module)
{
    const ber_counter_b::options defaults;
    using counter = ber_counter_b;
    stream_class<counter>(module, "ber_counter_b", R"(
Counts bit and frame errors between sent (input 0) and decoded (input 1) bits.
Optional outputs give a float for each frame: BER, FER and the BER's upper bound.)")
        .def(py::init(&counter::make),
             "frame_bits"_a,
             "max_frame_errors"_a = defaults.max_frame_errors,
             py::kw_only(),
             "max_delay"_a = defaults.max_delay,
             "prbs_degree"_a = defaults.prbs_degree,
             "prbs_mask"_a = defaults.prbs_mask,
             R"(
frame_bits: the model's k.
max_frame_errors: end the flowgraph at this many; 0 never does.
max_delay: search this many bits either way for the delay between the inputs.
prbs_degree: if not 0, the only input is the decoded bits, and the sent bits are those
    of digital.glfsr_source_b with this degree and prbs_mask.)")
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
    bind_stream_encoder(module);
    bind_stream_channel<awgn_channel_ff>(module, "awgn_channel_ff");
    bind_stream_channel<awgn_channel_cc>(module, "awgn_channel_cc");
    bind_stream_llr<awgn_llr_ff>(module, "awgn_llr_ff");
    bind_stream_llr<awgn_llr_cf>(module, "awgn_llr_cf");
    bind_stream_decoder<decoder_fb>(module, "decoder_fb");
    bind_stream_decoder<decoder_ff>(module, "decoder_ff");
    bind_stream_counter(module);
}

} // namespace gr::wbp
