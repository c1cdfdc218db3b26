# SPDX-License-Identifier: GPL-3.0-or-later
"""The standards' codes against other people's encoders, and in GNU Radio's own links."""

import hashlib
import os
import pathlib
import re
import tempfile

import numpy as np
import yaml
from gnuradio import dtv, gr_unittest, wbp
from numpy.testing import assert_array_equal

from testing import noisy_frames, random_bits, run
from testing_examples import run_python
from testing_grc import compile_flowgraph, grc_platform


def dvb_codes(standard):
    """The LDPC code, the BCH code and gr-dtv's settings for each entry in GRC's lists."""
    fields = {field["id"]: field
              for field in grc_platform().blocks["variable_wbp_model"].parameters_data}
    for ldpc, bch, label in zip(fields[standard]["options"], fields[f"{standard}_bch"]["options"],
                                fields[standard]["option_labels"]):
        frame, rate = label.split()
        yield ldpc, bch, (getattr(dtv, f"STANDARD_{standard.upper()}"),
                          getattr(dtv, f"FECFRAME_{frame.upper()}"),
                          getattr(dtv, "C" + rate.replace("/", "_")))


class qa_standards(gr_unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def test_words_equal_those_of_other_encoders(self):
        lines = pathlib.Path("tests/data/standard_words.txt").read_text().splitlines()
        answers = dict(line.split() for line in lines if not line.startswith("#"))
        self.assertEqual(len(answers), 120)
        for name, digest in answers.items():
            model = wbp.model(name)
            seed = hashlib.shake_128(name.encode()).digest(model.k // 8 + 1)
            word = wbp.encode(model, np.unpackbits(np.frombuffer(seed, "u1"))[:model.k])
            self.assertEqual(hashlib.sha256(word.tobytes()).hexdigest()[:16], digest, name)

    def test_dvb_equals_gr_dtv(self):
        for ldpc, bch, settings in [*dvb_codes("dvbs2"), *dvb_codes("dvbt2")]:
            for name, theirs in ((ldpc, dtv.dvb_ldpc_bb(*settings, dtv.MOD_OTHER)),
                                 (bch, dtv.dvb_bch_bb(*settings))):
                model = wbp.model(name)
                message = random_bits(model.k)
                assert_array_equal(wbp.encode(model, message),
                                   run(message, theirs, dtype=np.uint8)[0], name)

    def test_a_long_bch_code_corrects_its_errors_and_no_more(self):
        for name, errors in (("dvbs2_bch_7200_7032", 12), ("dvbs2_bch_58320_58192", 8),
                             ("bch_1023_923", 10)):
            model = wbp.model(name)
            messages = random_bits(2 * model.k).reshape(2, -1)
            words = wbp.encode(model, messages)
            for word, count in zip(words, (errors, 3 * errors)):
                word[np.random.default_rng(1).choice(model.n, count, replace=False)] ^= 1
            bits, reports = wbp.decode_with_reports(model, words, min_confidence=0.5)
            assert_array_equal(bits[0], messages[0])
            self.assertEqual(list(reports["ok"]), [True, False], name)

    def test_each_family_decodes_near_its_limit_at_any_gain(self):
        for name, ebn0_db in (("nr_ldpc_3000_1000,qm=4", 1.3), ("nr_ldpc_864_32", 5),
                              ("wifi_1296_864", 3), ("dvbt2_16200_9720", 1.9),
                              ("ccsds_2048_1024", 2.1), ("ccsds_8160_7136", 4)):
            model = wbp.model(name)
            messages, _, llr = noisy_frames(model, 10, ebn0_db)
            for gain in (1e-3, 1, 1e3):
                assert_array_equal(wbp.decode(model, gain * llr.reshape(10, -1)).ravel(), messages,
                                   name)

    def test_fading_and_strong_signals_are_no_trouble(self):
        """At this SNR, LLRs levelled by their mean size alone lose most frames."""
        model, random = wbp.model("nr_ldpc_3168_2112"), np.random.default_rng(1)
        messages = random_bits(20 * model.k).reshape(20, -1)
        signs = 2.0 * wbp.encode(model, messages) - 1
        mean = 10 ** random.uniform(0.7, 2.3, signs.shape)
        mean[:, ::3] = 1.5
        assert_array_equal(wbp.decode(model, random.normal(mean * signs, (2 * mean) ** 0.5)),
                           messages)
        signs[:, ::50] *= -1
        assert_array_equal(wbp.decode(model, 1e4 * signs), messages)

    def test_repeated_calls_keep_their_decoder(self):
        """Its threads show that it lives on."""
        model = wbp.model("wifi_1944_972")
        threads = [set(os.listdir("/proc/self/task"))]
        for _ in range(2):
            wbp.decode(model, np.ones((500, model.n)), threads=3)
            threads.append(set(os.listdir("/proc/self/task")))
        self.assertTrue(threads[1] - threads[0])
        self.assertEqual(threads[1] - threads[0], threads[2] - threads[0])

    def test_a_saved_model_is_small_and_the_same(self):
        model = wbp.model("dvbs2_16200_7200", options=wbp.code_options(shorten=100))
        model.save(self.folder / "saved.json")
        self.assertLess((self.folder / "saved.json").stat().st_size, 4000)
        _, _, llr = noisy_frames(model, 1, 0.5)
        assert_array_equal(wbp.decode(wbp.model(self.folder / "saved.json"), llr),
                           wbp.decode(model, llr))

    def test_the_standards_tables_load_as_matrices(self):
        def word_of(model):
            return wbp.encode(model, random_bits(model.k))

        def table(source, start):
            text = pathlib.Path("lib/code/standards", source).read_text()
            strings = re.match(r'[^"]*((?:"[^"]*"\s*)+)', text[re.search(start, text).end():])[1]
            return [row.split() for row in "".join(strings.split('"')[1::2]).split("/")]

        path = self.folder / "table.txt"
        path.write_text("".join("\t".join(row) + "\n"
                                for row in table("dvb_tables.cc", r"16200,\s*7200")))
        assert_array_equal(word_of(wbp.model.from_code(path)),
                           word_of(wbp.model("dvbs2_16200_7200")))
        lines = ["Row index;Column index;Set index;;;;;;;", ";;0;1;2;3;4;5;6;7"]
        for row, entries in enumerate(table("nr_tables.cc", "nr_base_graph_2")):
            own_parity = [f"{10 + row}:0" + ",0" * 7] if row >= 4 else []
            lines += [f"{row};" + re.sub("[:,]", ";", entry) for entry in entries + own_parity]
        for separator in (";", ", ", "\t"):
            path.write_text("Graph 2\n" + "\n \n".join(lines).replace(";", separator) + "\n")
            whole = wbp.model.from_code(path, wbp.code_options(lift=72))
            assert_array_equal(word_of(whole)[144:], word_of(wbp.model("nr_ldpc_3600_720")))

    def test_a_wrong_size_gets_the_nearest(self):
        for name, nearest in (("dvbs2_16200_8100", "dvbs2_16200_7200"),
                              ("wifi_1944_970", "wifi_1944_972"),
                              ("ccsds_2040_1024", "ccsds_2048_1024"),
                              ("nr_ldpc_20000_9000", "nr_ldpc_20000_8448"),
                              ("nr_polar_70_64", "nr_polar_75_64")):
            self.assertRaisesRegex(ValueError, nearest, wbp.model, name)

    def test_the_dvbs2_example_returns_its_stream_in_qpsk_and_8psk(self):
        flowgraph = yaml.safe_load(pathlib.Path("examples/dvbs2_link.grc").read_text())
        fields = {block["name"]: block["parameters"] for block in flowgraph["blocks"]}
        fields["interleaver"]["constellation"] = "MOD_QPSK"
        fields["modulator"]["constellation"] = "MOD_QPSK"
        fields["phases"]["value"] = "[1, 7, 3, 5]"
        fields["deinterleaver"].update(rows="1", cols="ldpc.n")
        (self.folder / "qpsk.grc").write_text(yaml.safe_dump(flowgraph))
        for path, enough in ((pathlib.Path("examples/dvbs2_link.grc"), 6.8),
                             (self.folder / "qpsk.grc", 3.3)):
            program = compile_flowgraph(path, self.folder)
            self.assertRegex(run_python(self.folder, program, f"--esn0-db={enough}"),
                             r"^0 of 94000 bytes")
        self.assertNotRegex(run_python(self.folder, program, "--esn0-db=2.5"), r"^0 of")


if __name__ == "__main__":
    gr_unittest.run(qa_standards)
