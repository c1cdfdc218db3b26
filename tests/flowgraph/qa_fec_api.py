# SPDX-License-Identifier: GPL-3.0-or-later
"""The encoder and decoder definitions in each of gr-fec's blocks."""

import glob
import hashlib
import itertools
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import blocks, fec, gr, gr_unittest, wbp
from numpy.testing import assert_array_equal
from testing import random_bits, warnings_logged
from testing_packets import (bch_model, bpsk, damaged_llrs, length_tags, make_pdu, one_pdu,
                             pdu_encode, run_pdus, run_to_bytes)

MODEL = bch_model()
# With 21 / 31 as a double, gr-fec truncates three words to 62 bits.
AWKWARD = wbp.model.from_code("bch_31_21").with_effort(2)
POCSAG = wbp.model("pocsag")
# Since then, nothing tells a definition whether the async decoder packs.
HIDES_PACKING = int(gr.minor_version()) >= 6


def with_noise(bits, esn0_db):
    sigma = np.sqrt(0.5 / 10 ** (esn0_db / 10))
    return bpsk(bits) + np.random.default_rng(3).normal(0, sigma, len(bits)).astype(np.float32)


def encode(encoder, message):
    return run_to_bytes(fec.extended_encoder(encoder, None, "11"), message)[0]


def decode(decoder, samples):
    return run_to_bytes(fec.extended_decoder(decoder, None), samples)[0]


def through_async(block, packets):
    return [data for _, data in run_pdus(block, [*map(make_pdu, packets)])[0]]


def through_tagged(block, packets):
    out, tags = run_to_bytes(block, np.concatenate(packets), length_tags([*map(len, packets)]))
    return [out[start:start + size] for start, size in tags["packet_len"].items()]


def link(host, encoder, decoder, messages, meddle=lambda: None):
    """The bits on the air and those that come back. It meddles once the blocks are made."""
    if host == "stream":
        sent = encode(encoder, np.concatenate(messages))
        return [sent], np.split(decode(decoder, bpsk(sent, 4)), len(messages))
    packed = host == "packed"
    if host == "tagged":
        through, sender = through_tagged, fec.tagged_encoder(encoder, 1, 1, "packet_len")
        receiver = fec.tagged_decoder(decoder, 4, 1, "packet_len")
    else:
        through, sender = through_async, fec.async_encoder(encoder, packed, False, False)
        receiver = fec.async_decoder(decoder, packed, False)
    meddle()
    pack, unpack = (np.packbits, np.unpackbits) if packed else (np.array, np.array)
    sent = [*map(unpack, through(sender, [*map(pack, messages)]))]
    return sent, [*map(unpack, through(receiver, [bpsk(word, 4) for word in sent]))]


def messages_for(host, model):
    sizes = [*range(8, 400, 8)] * (host != "stream")
    sizes += [model.k * (1 if host == "stream" else words) for words in range(1, 8)
              if host != "packed"]
    return [random_bits(size, seed) for seed, size in enumerate(sizes)]


def coders(model):
    return wbp.fec_encoder(model), wbp.fec_decoder(model)


class qa_fec_api(gr_unittest.TestCase):
    def assert_same(self, got, wanted):
        self.assertEqual([p.tobytes() for p in got], [p.tobytes() for p in wanted])

    def test_extended_with_every_threading(self):
        message = random_bits(36 * 24)
        sent = pdu_encode(MODEL, message)
        for threading, count, words in ((None, 1, 1), (None, 1, 3), ("ordinary", 3, 2),
                                        ("capillary", 4, 1)):
            encoders = [wbp.fec_encoder(MODEL, words) for _ in range(count)]
            decoders = [wbp.fec_decoder(MODEL, words) for _ in range(count)]
            word, _ = run_to_bytes(fec.extended_encoder(encoders, threading, "11"), message)
            assert_array_equal(word, sent)
            bits, _ = run_to_bytes(fec.extended_decoder(decoders, threading),
                                   damaged_llrs(sent, 63))
            assert_array_equal(bits, message)

    def check_packets(self, run_encoder, run_decoder, any_length=True):
        """Each takes a definition and packets, and returns packets. Without `any_length`, the
        encoder must report each that is neither whole bytes nor whole messages."""
        for model in (MODEL, AWKWARD):
            messages = [random_bits(model.k * words, words) for words in range(1, 13)]
            sent = [pdu_encode(model, message) for message in messages]
            llrs = [damaged_llrs(word, model.n) for word in sent]
            for run, coder, given, wanted in (
                    (run_encoder, wbp.fec_encoder(model), messages, sent),
                    (run_decoder, wbp.fec_decoder(model), llrs, messages)):
                self.assertEqual([list(p) for p in run(coder, given)], [list(p) for p in wanted])
        for model in (MODEL, AWKWARD, wbp.model("hamming_15_11"), wbp.model("pocsag"),
                      wbp.model("nr_ldpc_300_100"), wbp.model("ccsds_1280_1024")):
            messages = [random_bits(bits, bits) for bits in [*range(1, 130), model.k * 3 - 7]]
            encoder, decoder = coders(model)
            sent = run_encoder(encoder, messages)
            self.assertLess(max(abs(len(word) - len(message) / model.rate)
                                for word, message in zip(sent, messages)), 1)
            good = [i for i, bits in enumerate(map(len, messages))
                    if any_length or bits % 8 == 0 or bits % model.k == 0]
            got = run_decoder(decoder, [bpsk(sent[i], 5) for i in good])
            self.assert_same(got, [messages[i] for i in good])
            self.assertEqual((encoder.bad_packets(), decoder.bad_packets()),
                             (len(messages) - len(good), 0))

    def test_tagged_with_whole_words_and_any_length(self):
        def through(wrap):
            return lambda coder, packets: through_tagged(
                wrap(coder, lentagname="packet_len", puncpat="11"), packets)

        self.check_packets(through(fec.extended_tagged_encoder),
                           through(fec.extended_tagged_decoder))

    def test_async_with_whole_words_and_any_length(self):
        def through(wrap):
            return lambda coder, packets: through_async(wrap(coder), packets)

        self.check_packets(through(fec.async_encoder), through(fec.async_decoder),
                           any_length=not HIDES_PACKING)

    def test_bytes_that_are_as_long_as_whole_words(self):
        for name in ("pocsag", "bch_63_30", "sarsat_82_61", "wifi_648_540"):
            model = wbp.model(name)
            words = [model.k * count for count in range(1, 9)]
            for host, sizes in (("packed", [bits // 8 * 8 for bits in words]), ("async", words)):
                for order in (sizes, sizes[::-1]):
                    messages = [random_bits(size, size) for size in order]
                    encoder, decoder = coders(model)
                    self.assert_same(link(host, encoder, decoder, messages)[1], messages)
                    self.assertEqual((decoder.failed_words(), decoder.bad_packets()), (0, 0))

    def test_a_definition_may_serve_one_block_after_another(self):
        for model in (MODEL, AWKWARD, POCSAG):
            for hosts in itertools.permutations(("stream", "tagged", "async", "packed"), 2):
                encoder, decoder = coders(model)
                for host in hosts:
                    messages = messages_for(host, model)
                    sent, got = link(host, encoder, decoder, messages)
                    self.assert_same(got, messages)
                    self.assert_same(sent, link(host, *coders(model), messages)[0])

    def test_questions_by_hand_change_nothing(self):
        def ask():
            for coder in (encoder, decoder):
                self.assertTrue(coder.set_frame_size(model.k))
            self.assertEqual((encoder.get_input_size(), encoder.get_output_size()),
                             (decoder.get_output_size(), decoder.get_input_size()))
            self.assertEqual(encoder.get_output_size(), model.n)
            encoder.get_input_conversion()
            decoder.get_history()
            self.assertAlmostEqual(encoder.rate() * decoder.rate(), 1)

        for model in (MODEL, AWKWARD):
            for host in ("stream", "tagged", "async", "packed"):
                (encoder, decoder), messages = coders(model), messages_for(host, model)
                ask()
                self.assert_same(link(host, encoder, decoder, messages, ask)[1], messages)
                ask()

    def test_packets_keep_the_bits_that_they_had_in_release_1_2(self):
        """GNU Radio's version decides how many zeros follow."""
        for host in ("tagged", "async", "packed"):
            digest = hashlib.sha256()
            for name in ("pocsag", "bch_63_36", "nr_ldpc_300_100", "ccsds_1280_1024"):
                model = wbp.model(name)
                for size in (8, 40, 104, 1032):
                    (sent,), _ = link(host, *coders(model), [random_bits(size, size)])
                    digest.update(np.trim_zeros(sent, "b").tobytes())
            self.assertEqual(digest.hexdigest()[:16], "c4a58074dcb4f8e0")

    def test_a_length_that_no_packed_encoder_sends_is_reported(self):
        decoder = wbp.fec_decoder(MODEL)
        one_pdu(fec.async_decoder(decoder, True), np.ones(60, "f4"))
        self.assertEqual(decoder.bad_packets(), 1)

    def test_a_packet_that_keeps_few_parity_bits_gets_one_warning(self):
        for name, sizes, wanted in (("ccsds_8192_4096", (4104, 4112), 1),
                                    ("ccsds_8192_4096", (4096, 4000, 7000), 0),
                                    ("bch_63_36", (16,), 1), ("bch_63_36", (32, 800), 0),
                                    ("nr_ldpc_1200_1056", (1048,), 1),
                                    ("nr_ldpc_1200_1056", (1056,), 0),
                                    ("nr_ldpc_3000_100", (16,), 1)):
            messages = [*map(random_bits, sizes)]
            for host in ("tagged", "async", "packed"):
                with warnings_logged() as lines:
                    got = link(host, *coders(wbp.model(name)), messages)[1]
                self.assert_same(got, messages)
                self.assertEqual(["1 dB" in line for line in lines], [True] * wanted, name)

    def test_async_packed(self):
        for words in (8, 16, 24):
            message = random_bits(36 * words)
            encoder = fec.async_encoder(wbp.fec_encoder(MODEL), True, False, False)
            ((_, sent),), _ = run_pdus(encoder, [make_pdu(np.packbits(message))])
            assert_array_equal(np.unpackbits(sent), pdu_encode(MODEL, message))
            decoder = fec.async_decoder(wbp.fec_decoder(MODEL), True, False)
            ((_, got),), _ = run_pdus(decoder, [make_pdu(damaged_llrs(np.unpackbits(sent), 63))])
            assert_array_equal(np.unpackbits(got), message)

    def test_packed_packets_of_any_length_survive_an_error_anywhere(self):
        for name in ("ccsds_128_64", "bch_63_36", "bch_63_51", "wifi_648_540"):
            model = wbp.model(name)
            packets = [np.packbits(random_bits(8 * size, size)) for size in range(20, 90)]
            encoder = fec.async_encoder(wbp.fec_encoder(model), True, False, False)
            sent = [np.unpackbits(word)
                    for _, word in run_pdus(encoder, [*map(make_pdu, packets)])[0]]
            llrs = [bpsk(word, 4) for word in sent]
            for i, llr in enumerate(llrs):
                llr[-1 - 3 * i % len(llr)] *= -0.5
            decoder = fec.async_decoder(wbp.fec_decoder(model), True, False)
            got, _ = run_pdus(decoder, [*map(make_pdu, llrs)])
            self.assertEqual([list(data) for _, data in got], [*map(list, packets)], name)

    def test_a_packet_of_exactly_the_mtu(self):
        for model in (MODEL, AWKWARD, wbp.model.from_code("bch_63_45"),
                      wbp.model.from_code("bch_15_11"), wbp.model.from_code("bch_127_99")):
            for words in (8, 24, 40, 56):
                message, mtu = random_bits(model.k * words), model.k * words // 8
                sent = pdu_encode(model, message)
                llr = bpsk(sent, 5)
                for packed, given in ((False, message), (True, np.packbits(message))):
                    encoder = fec.async_encoder(wbp.fec_encoder(model), packed, False, False, mtu)
                    assert_array_equal(one_pdu(encoder, given)[1],
                                       np.packbits(sent) if packed else sent)
                    decoder = fec.async_decoder(wbp.fec_decoder(model), packed, False, mtu)
                    assert_array_equal(one_pdu(decoder, llr)[1], given)
                for wrap, coder, given, wanted in (
                        (fec.extended_tagged_encoder, wbp.fec_encoder(model), message, sent),
                        (fec.extended_tagged_decoder, wbp.fec_decoder(model), llr, message)):
                    tagged = wrap(coder, lentagname="packet_len", puncpat="11", mtu=mtu)
                    assert_array_equal(run_to_bytes(tagged, given, length_tags([len(given)]))[0],
                                       wanted)

    def test_ber_generator_meets_the_published_curve(self):
        """Plain BP on CCSDS (128,64) has a BER of exp(-6.55) at 4 dB."""
        model = wbp.model.from_code("ccsds_128_64")
        esn0_db = 4 + 10 * np.log10(model.rate)
        decoders = [wbp.fec_decoder(model, 16, scale=4 * 10 ** (esn0_db / 10)),
                    wbp.fec_decoder(model, 16, blind=True), wbp.fec_decoder(model, 16)]
        np.random.seed(1)
        top, count = gr.top_block(), 8 * 8000
        generator = fec.bercurve_generator([wbp.fec_encoder(model, 16) for _ in decoders],
                                           decoders, [esn0_db] * 3, threading="none", seed=1)
        sinks = [blocks.vector_sink_b() for _ in range(6)]
        for port, sink in enumerate(sinks):
            top.connect((generator, port), blocks.head(1, count), sink)
        top.run()
        bits = [np.unpackbits(np.array(sink.data(), np.uint8)) for sink in sinks]
        scaled, blind, unscaled = (np.mean(bits[i] != bits[i + 1]) for i in (0, 2, 4))
        # Message bits are in more checks than the others, so they do a little better.
        self.assertTrue(0.6e-3 < scaled < 1.5e-3, scaled)
        self.assertLess(blind, 1.25 * scaled)
        self.assertGreater(unscaled, 10 * scaled)

    def test_blind_at_any_gain_and_either_sign(self):
        message = random_bits(36 * 100)
        samples = with_noise(pdu_encode(MODEL, message), 3)
        for gain in (1e-3, 1e3, -1):
            decoder = wbp.fec_decoder(MODEL, blind=True, positive_is_one=gain > 0)
            assert_array_equal(decode(decoder, samples * np.float32(gain)), message)

    def test_erasures_and_infinities(self):
        message = random_bits(36 * 4)
        llr = bpsk(pdu_encode(MODEL, message), np.inf).reshape(4, 63)
        llr[:, 3:9], llr[:, 40:44] = 0, np.nan
        assert_array_equal(decode(wbp.fec_decoder(MODEL), llr.ravel()), message)

    def test_noise_takes_bounded_work_and_is_flagged(self):
        noise = np.random.default_rng(4).normal(0, 4, 63 * 100).astype(np.float32)
        decoder = wbp.fec_decoder(MODEL, min_confidence=0.9999)
        ((metadata, _),), _ = run_pdus(fec.async_decoder(decoder), [make_pdu(noise)])
        self.assertEqual(metadata["iterations"], MODEL.iterations)
        self.assertEqual((decoder.words(), decoder.failed_words()), (100, 100))

    def test_interoperates_with_the_in_tree_ldpc_coders(self):
        folder = f"{gr.prefix()}/share/gnuradio/fec/ldpc"
        files = sorted(glob.glob(f"{folder}/n_0[13]00*gap*"))
        self.assertEqual(len(files), 6)
        for file in [*files, f"{folder}/271.127.3.112"]:
            theirs = fec.ldpc_encoder_make(file)
            positions = wbp.info_positions_of(theirs)
            model = wbp.model.from_code(file, wbp.code_options(info_positions=positions))
            last = list(range(model.n - model.k, model.n))
            self.assertEqual(model.info_positions == last, file in files)
            message = random_bits(model.k * 5)
            sent = encode(theirs, message)
            assert_array_equal(encode(wbp.fec_encoder(model), message), sent)
            samples = with_noise(sent, 4)
            self.assertTrue(np.any((samples > 0) != sent))
            ours = wbp.fec_decoder(model.with_iterations(30), blind=True)
            assert_array_equal(decode(ours, samples), message)
            assert_array_equal(decode(fec.ldpc_decoder.make(file), 4 * samples), message)

    def test_info_positions_in_any_order(self):
        positions = [int(p) for p in np.random.default_rng(5).permutation(36) + 10]
        model = wbp.model.from_code("bch_63_36", wbp.code_options(info_positions=positions))
        self.assertEqual(wbp.info_positions_of(wbp.fec_encoder(model)), positions)
        with self.assertRaisesRegex(ValueError, "not systematic"):
            wbp.info_positions_of(fec.cc_encoder_make(64, 7, 2, [79, 109]))

    def test_compiles_against_the_other_generic_work(self):
        """Its input became const in GNU Radio 3.10.11; the build covers the installed one."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "gnuradio/fec").mkdir(parents=True)
            for name in ("gnuradio/fec/generic_encoder.h", "gnuradio/fec/generic_decoder.h"):
                header, changes = re.subn(
                    r"generic_work\((const )?",
                    lambda found: "generic_work(" + ("" if found[1] else "const "),
                    Path(gr.prefix(), "include", name).read_text())
                self.assertGreater(changes, 0)
                Path(folder, name).write_text(header)
            subprocess.run(["c++", "-std=c++17", "-fsyntax-only", f"-I{folder}", "-Iinclude",
                            "-Ilib", f"-I{gr.prefix()}/include", "-DSPDLOG_COMPILED_LIB",
                            "-DSPDLOG_FMT_EXTERNAL",
                            "-include", "lib/blocks/fec/fec_encoder_impl.cc",
                            "lib/blocks/fec/fec_decoder_impl.cc"], check=True)

    def test_bad_settings(self):
        for settings in ({"words": 0}, {"scale": 0}, {"scale": np.nan}, {"min_confidence": 2}):
            self.assertRaises(ValueError, wbp.fec_decoder, MODEL, **settings)


if __name__ == "__main__":
    gr_unittest.run(qa_fec_api)
