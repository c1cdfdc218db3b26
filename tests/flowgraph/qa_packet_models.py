# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets that name their own model."""

import os
import tempfile

import numpy as np
from gnuradio import gr_unittest, wbp

from testing import tag
from testing_packets import PduBench, bpsk, length_tags, make_pdu, run_pdus, run_to_bytes, stored

NAMES = ["wifi_648_324", None, "nr_ldpc_900_300,rv=0+2", "pocsag", "wifi_648_486", None] * 3


class PacketModels(gr_unittest.TestCase):
    def setUp(self):
        self.own = wbp.model("bch_63_36")
        random = np.random.default_rng(1)
        models = [wbp.model(name) if name else self.own for name in NAMES]
        self.sent = [random.integers(0, 2, model.k, np.uint8) for model in models]
        self.words = [*map(wbp.encode, models, self.sent)]

    def assert_same(self, got, expected):
        self.assertEqual([each.tolist() for each in got], [each.tolist() for each in expected])

    def test_pdus_use_their_own_model_in_order(self):
        def through(block, vectors):
            out, _ = run_pdus(block, [make_pdu(vector, **({"model": name} if name else {}))
                                      for vector, name in zip(vectors, NAMES)])
            self.assertEqual([metadata.get("model") for metadata, _ in out], NAMES)
            return [data for _, data in out]

        self.assert_same(through(wbp.pdu_encoder(self.own), self.sent), self.words)
        self.assert_same(through(wbp.pdu_decoder(self.own), map(bpsk, self.words)), self.sent)

    def test_tagged_packets_do_too(self):
        def through(block, vectors):
            lengths = [*map(len, vectors)]
            tags = [tag(start, "model", name)
                    for start, name in zip(np.cumsum([0, *lengths]), NAMES) if name]
            bits, found = run_to_bytes(block, np.concatenate(vectors), length_tags(lengths) + tags)
            self.assertEqual([*found["model"].values()], [name for name in NAMES if name])
            return np.split(bits, sorted(found["packet_len"])[1:])

        self.assert_same(through(wbp.tagged_encoder_bb(self.own), self.sent), self.words)
        self.assert_same(through(wbp.tagged_decoder_fb(self.own), [*map(bpsk, self.words)]),
                         self.sent)

    def test_a_name_that_does_not_load_costs_one_packet(self):
        with tempfile.TemporaryDirectory() as folder:
            os.mkfifo(pipe := f"{folder}/pipe")
            bad = ["wifi_648_32", 7, pipe, f"{pipe}:cr", "-:cr", folder, "nr_ldpc_99999999_1", ""]
            for block, data in ((wbp.pdu_encoder(self.own), self.sent[1]),
                                (wbp.pdu_decoder(self.own), bpsk(self.words[1]))):
                pdus = [pdu for name in bad for pdu in (make_pdu(data, model=name), make_pdu(data))]
                out, errors = run_pdus(block, pdus)
                self.assertEqual((len(out), block.bad_packets()), (len(bad), len(bad)))
                self.assertIn("wifi_648_324", errors[0][0]["error"])

    def test_a_file_is_read_again_once_it_changes(self):
        with tempfile.NamedTemporaryFile(suffix=".json") as file, \
                PduBench(wbp.pdu_encoder(self.own, pad=True)) as bench:
            for count, name in enumerate(("pocsag", "hamming_7_4"), 1):
                wbp.model(name).save(file.name)
                os.utime(file.name, (count, count))
                bench.post(make_pdu(np.uint8([1]), model=file.name))
                bench.wait_for(count)
        self.assertEqual([len(data) for _, data in stored(bench.out)], [32, 7])

    def test_the_threshold_holds_for_named_models(self):
        decoder = wbp.pdu_decoder(self.own)
        with PduBench(decoder) as bench:
            for count, least in enumerate((0, 1), 1):
                decoder.set_min_confidence(least)
                bench.post(make_pdu(bpsk(self.words[3]), model="pocsag"))
                bench.wait_for(count)
        self.assertEqual([metadata["ok"] for metadata, _ in stored(bench.out)], [True, False])

    def test_packed_packets_of_any_length_are_padded(self):
        for name in "bch_63_45", "hamming_7_4", "pocsag", "nr_ldpc_100_37":
            model = wbp.model(name)
            packets = [np.full(size, 0xA5, np.uint8) for size in range(1, 25)]
            out, _ = run_pdus(wbp.pdu_encoder(model, packed=True, pad=True),
                              [*map(make_pdu, packets)])
            padded = [np.pad(np.unpackbits(each), (0, -8 * len(each) % model.k))
                      for each in packets]
            self.assert_same([data for _, data in out],
                             [np.packbits(wbp.encode(model, each.reshape(-1, model.k)))
                              for each in padded])


if __name__ == "__main__":
    gr_unittest.run(PacketModels)
