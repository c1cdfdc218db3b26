// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_classes.h"

#include <gnuradio/wbp/burst_to_pdu.h>
#include <gnuradio/wbp/packet_decoder.h>
#include <gnuradio/wbp/packet_encoder.h>

namespace gr::wbp
{
namespace
{

template <class Coder>
auto coder_class(py::module& module, const char* name, const char* doc)
{
    return packet_class<Coder, packet_block>(module, name, doc)
        .def("model", &Coder::model, "The model in use.")
        .def("set_model",
             &Coder::set_model,
             "model"_a,
             without_gil(),
             "Use another model, of any size, from the next packet on.");
}

void bind_packet_encoders(py::module& module)
{
    coder_class<packet_encoder>(module, "packet_encoder", R"(
Encodes packets of one or more messages of k bits.
A packet's metadata or tag "model" names another model for that packet.

packed: eight bits a byte, in and out, most significant first; zeros fill the last byte.
pad: fill the last message with zeros; without it, a partial message is a bad packet.)");

    packet_class<pdu_encoder, packet_encoder>(
        module, "pdu_encoder", "A packet_encoder for byte PDUs, on ports 'in' and 'out'.")
        .def(py::init(&pdu_encoder::make),
             "model"_a,
             "packed"_a = false,
             "pad"_a = false,
             "The settings are those of packet_encoder.");

    packet_class<tagged_encoder_bb, packet_encoder>(
        module, "tagged_encoder_bb", "A packet_encoder for tagged streams.")
        .def(py::init(&tagged_encoder_bb::make),
             "model"_a,
             "length_tag"_a = "packet_len",
             "packed"_a = false,
             "pad"_a = false,
             "The settings are those of packet_encoder.");
}

void bind_packet_decoders(py::module& module)
{
    using options = packet_decoder::options;
    const options defaults;
    coder_class<packet_decoder>(module,
                                "packet_decoder",
                                (R"(
Decodes packets of one or more words of n LLRs, and reports ok, stage, iterations,
corrected_bits, confidence, word_ok, word_corrected_bits and word_confidence.
A packet's metadata or tag "model" names another model for that packet.

packed: eight bits a byte come out.
words_per_packet: the rest of a packet is fill. 0 takes as many as fit, and then allows
    only the fill that makes whole bytes or symbols.
ebn0_db: the SNR; None takes the packet's own, or else estimates it from the LLRs.)" +
                                 decoder_help<options>())
                                    .c_str())
        .def("set_min_confidence",
             &packet_decoder::set_min_confidence,
             "min_confidence"_a,
             without_gil(),
             "Report words of less confidence as failed.")
        .def("set_ebn0_db",
             &packet_decoder::set_ebn0_db,
             "ebn0_db"_a,
             "Set the SNR, or None.")
        .def("words", &packet_decoder::words, "The words decoded.")
        .def("failed_words", &packet_decoder::failed_words, "Those that were not ok.");

    packet_class<pdu_decoder, packet_decoder>(
        module,
        "pdu_decoder",
        "A packet_decoder for float PDUs, on ports 'in' and 'out'.")
        .def(init_with_options<pdu_decoder, const model&>(&options::output,
                                                          &options::packed,
                                                          &options::min_confidence,
                                                          &options::ebn0_db,
                                                          &options::positive_is_one,
                                                          &options::early_stop,
                                                          &options::words_per_packet),
             "model"_a,
             "output"_a = defaults.output,
             "packed"_a = defaults.packed,
             "min_confidence"_a = defaults.min_confidence,
             "ebn0_db"_a = defaults.ebn0_db,
             "positive_is_one"_a = defaults.positive_is_one,
             "early_stop"_a = defaults.early_stop,
             py::kw_only(),
             "words_per_packet"_a = defaults.words_per_packet,
             "The settings are those of packet_decoder.");

    packet_class<tagged_decoder_fb, packet_decoder>(
        module,
        "tagged_decoder_fb",
        "A packet_decoder for tagged streams, with bits out.")
        .def(init_with_options<tagged_decoder_fb, const model&, const std::string&>(
                 &options::output,
                 &options::packed,
                 &options::min_confidence,
                 &options::ebn0_db,
                 &options::positive_is_one,
                 &options::words_per_packet),
             "model"_a,
             "length_tag"_a = "packet_len",
             "output"_a = defaults.output,
             "packed"_a = defaults.packed,
             "min_confidence"_a = defaults.min_confidence,
             "ebn0_db"_a = defaults.ebn0_db,
             "positive_is_one"_a = defaults.positive_is_one,
             py::kw_only(),
             "words_per_packet"_a = defaults.words_per_packet,
             "The settings are those of packet_decoder.");
}

} // namespace

void bind_packets(py::module& module)
{
    py::class_<packet_block, gr::block, gr::basic_block, std::shared_ptr<packet_block>>(
        module, "packet_block", R"(
What the PDU and tagged-stream blocks share. Each good packet gives one packet. A bad one
is counted, logged and sent to port 'error', with the cause in its metadata.)")
        .def("packets", &packet_block::packets, "The packets that came out.")
        .def("bad_packets", &packet_block::bad_packets, "The packets that were dropped.");
    bind_packet_encoders(module);
    bind_packet_decoders(module);

    packet_class<burst_to_pdu, gr::sync_block>(module, "burst_to_pdu", R"(
Cuts a fixed number of items out of a stream at each sync tag, and sends them as a PDU on
port 'out'. Bursts may overlap, so a false sync never costs a true one.)")
        .def(py::init(&burst_to_pdu::make),
             "type"_a,
             "sync_tag"_a,
             "length"_a,
             "type: gr.types.float_t, complex_t and so on.")
        .def("set_length",
             &burst_to_pdu::set_length,
             "length"_a,
             "Set the length of bursts that start from now on.");
}

} // namespace gr::wbp
