// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/wbp/fec_decoder.h>
#include <gnuradio/wbp/fec_encoder.h>

namespace gr::wbp
{

void bind_fec(py::module& module)
{
    const char* bad_packets =
        "Packets that held no message, or whose length is in doubt.";

    py::class_<fec_encoder, fec::generic_encoder, fec_encoder::sptr>(
        module, "fec_encoder", "An encoder definition for one of gr-fec's blocks.")
        .def(py::init(&fec_encoder::make),
             "model"_a,
             "words"_a = 1,
             "words: how many to take from a stream at a time.")
        .def("bad_packets", &fec_encoder::bad_packets, bad_packets);

    const fec_decoder::options defaults;
    py::class_<fec_decoder, fec::generic_decoder, fec_decoder::sptr>(
        module, "fec_decoder", "A decoder definition for one of gr-fec's blocks.")
        .def(py::init(&fec_decoder::make),
             "model"_a,
             "words"_a = defaults.words,
             "scale"_a = defaults.scale,
             "blind"_a = defaults.blind,
             "min_confidence"_a = defaults.min_confidence,
             "positive_is_one"_a = defaults.positive_is_one,
             R"(
words: how many to take from a stream at a time; more is faster.
scale: turns the input into LLRs: 4 Es/N0 for samples of +-1 plus noise.
blind: estimate the gain and SNR of BPSK samples in place of using scale.
min_confidence: words below it count as failed.)")
        .def("words", &fec_decoder::words, "The words decoded.")
        .def("failed_words", &fec_decoder::failed_words, "Those that were not ok.")
        .def("bad_packets", &fec_decoder::bad_packets, bad_packets);

    module.def("info_positions_of",
               &info_positions_of,
               "encoder"_a,
               "Where a systematic encoder of gr-fec puts its message bits.");
}

} // namespace gr::wbp
