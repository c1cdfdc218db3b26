# SPDX-License-Identifier: GPL-3.0-or-later
"""Command lines and files that once gave a wrong answer in silence, or a puzzling refusal."""

import csv
import io
import json
import re
import shutil
import unittest
import zipfile
from pathlib import Path
from unittest import mock

import numpy as np
import scipy.io

from harness import CommandTest

FIELD = Path(__file__).resolve().parents[1] / "data/field"
HAMMING = np.loadtxt(FIELD / "h_identity_first.txt", np.uint8)[:, ::-1]


class Warned(CommandTest):
    def warnings(self, *parts, **options):
        return self.run_program(*parts, **options).stderr.decode()


class Inputs(Warned):
    decode = "decode --model golay_24_12 -i - -o -"
    lines = (FIELD / "golay_sent.txt").read_text()
    sent = bytes(map(int, "".join(lines.split())))
    llrs = np.loadtxt(FIELD / "golay_llrs.csv", delimiter=",")

    def test_no_command_replaces_its_input(self):
        (self.folder / "x").write_bytes(bytes(96))
        (self.folder / "link").symlink_to("x")
        for command in ("decode", "encode"):
            for output in ("x", "./x", "link"):
                self.refused(2, "overwrite", command, "--model golay_24_12 -i x -o", output)
            with open(self.folder / "x") as file:
                self.refused(2, "overwrite", command, "--model golay_24_12 -i - -o x",
                             input=None, stdin=file)
        self.assertEqual((self.folder / "x").read_bytes(), bytes(96))

    def test_failed_frames_are_counted(self):
        decode = "decode --code bch_255_207 --shorten 5 --input-type bits -o out -i"
        received = FIELD / "bch_250_202_2errors.u8"
        self.assertRegex(self.warnings(decode, received), r"\d+ of 10 frames failed.*--model")
        self.assertEqual(self.warnings(decode.replace("--code", "--model"), received), "")
        self.assertEqual(self.warnings(decode, received, "--effort 2"), "")
        self.assertEqual((self.folder / "out").read_bytes(),
                         (FIELD / "bch_250_202_sent.u8").read_bytes())

    def test_a_code_past_the_search_gets_a_warning(self):
        for name, warned in (("nr_polar_512_256", True), ("nr_polar_256_128", False)):
            done = self.run_program("info --model", name)
            self.assertEqual(b"Viterbi or list decoder" in done.stderr, warned)

    def test_a_model_is_any_codes_name(self):
        for what, given, sent in (
                ("bch_255_207 --shorten 5", "bch_250_202_2errors.u8", "bch_250_202_sent.u8"),
                ("ccsds_64_56", "cltu_64bit_blocks.u8", "cltu_sent.u8")):
            self.assertEqual(self.output("decode --model", what, "--input-type bits -o - -i",
                                         FIELD / given), (FIELD / sent).read_bytes())

    def test_text_is_read_however_it_was_saved(self):
        table = (FIELD / "golay_llrs.csv").read_text()
        bits = (FIELD / "golay_bits.txt").read_text()
        heading = ",".join(map(str, range(24)))
        for text in (table, table.rstrip(), table.replace("\n", "\r\n"), table.replace("\n", "\r"),
                     table.replace(",", "\n"), table.replace("\n", " ").replace(",", " "),
                     table.replace(",", ";").replace(".", ","), f"{heading}\n{table}",
                     f"LLRs of Tuesday\n# gain 3\n\n{table}\n", str(self.llrs), "\ufeff" + table,
                     bits, " ".join(bits), bits.replace("\n", "")):
            for encoding in ("utf-8", "utf-16"):
                self.assertEqual(self.output(self.decode, input=text.encode(encoding)), self.sent,
                                 (encoding, text))
        for text in (bits, "\n".join(bits), re.sub(r"(\d)", r"\1.000e+00 ", bits)):
            self.assertEqual(self.output(self.decode, "--input-type bits", input=text.encode()),
                             self.sent)

    def test_text_gives_text_in_a_file_that_is_named_so(self):
        self.output("encode --model golay_24_12 -o words.csv -i", FIELD / "golay_sent.txt")
        self.assertEqual(np.loadtxt(self.folder / "words.csv", delimiter=",").shape, (4, 24))
        self.output("decode --model golay_24_12 -i words.csv -o out.txt")
        self.assertEqual((self.folder / "out.txt").read_text(), self.lines)

    def test_bad_text_is_refused_at_its_line(self):
        rows = (FIELD / "golay_llrs.csv").read_text().splitlines()
        for lines, option, cause in (
                ([rows[0], rows[1], rows[2].replace("3.55", "3.5x")], "",
                 "line 3: expected a number, not '3.5x'"),
                ([f"{number},{row}" for number, row in enumerate(rows)], "", "rows numbered"),
                (rows, "--input-type bits", "line 1: expected bits"),
                ([rows[0], "1.5"], "", "partial frame: 1 values of 24")):
            self.refused(1, cause, self.decode, option, input="\n".join(lines).encode())

    def test_packed_frames_may_start_inside_a_byte(self):
        sent = np.random.default_rng(1).integers(0, 2, 4 * 30001, np.uint8).tobytes()
        words = np.frombuffer(self.output("encode --code hamming_7_4 -i - -o -", input=sent), "u1")
        self.assertTrue(sent == self.output(
            "decode --code hamming_7_4 --input-type packed -i - -o -",
            input=np.packbits(words).tobytes()))
        self.refused(1, "partial frame: 8 values", self.decode, "--input-type packed",
                     input=bytes(4))

    def test_values_without_a_sign_get_a_warning(self):
        self.assertIn("log(p / (1 - p))", self.warnings(
            self.decode, input=(FIELD / "golay_probabilities.npy").read_bytes()))
        self.assertIn("subtract 128", self.warnings(
            self.decode, input=np.float32(np.round(128 + 20 * self.llrs)).tobytes()))
        self.assertEqual(self.warnings(self.decode, input=np.float32(self.llrs).tobytes()), "")


class Simulations(Warned):
    def test_matlabs_order_is_noticed(self):
        sim = "sim --code hamming_7_4 --max-frames 10 -q --ebn0"
        for typed, meant in (("0:0.5:3", "0:3:0.5"), ("1:1:5", "1:5:1"), ("-4:1:4", "-4:4:1")):
            self.assertIn(f"write {meant}", self.warnings(sim, typed))
        self.refused(2, "write 2:4:0.5", sim, "2:0.5:4")
        for typed in ("0:3:0.5", "0:3:2", "0:2:2", "3:3:1"):
            self.assertEqual(self.warnings(sim, typed), "")

    def test_uncoded_links_match_their_closed_forms(self):
        for options, ber in (("--ebn0 4", 1.250e-2), ("--esn0 7.0103 --modulation qpsk", 1.250e-2),
                             ("--ebn0 10 --modulation 64qam", 2.653e-2),
                             ("--ebn0 15 --modulation 256qam --effort 2", 1.980e-2)):
            point, = self.json("sim --code uncoded_96 --frame-errors 8000", options)["points"]
            self.assertAlmostEqual(point["ber"] / ber, 1, delta=0.03, msg=options)

    def test_each_code_gets_the_esn0_that_was_asked_for(self):
        sim = "sim --code hamming_7_4 --code bch_15_5 --max-frames 10 --esn0 1"
        self.assertEqual([point["esn0_db"] for point in self.json(sim)["points"]], [1, 1])
        self.assertRegex(self.output(sim).decode(), r"Es/N0.*\n 1  1.00 .*\n 2  1.00 ")
        self.refused(2, "not both", sim, "--ebn0 1")

    def test_a_threshold_reports_what_it_refuses_and_accepts(self):
        sim = ("sim --ebn0 5 --frame-errors 0 --max-frames 40000 --model hamming_7_4 "
               "--model hamming_7_4 --min-confidence 0.5")
        plain, strict = self.json(sim)["points"]
        self.assertNotIn("noise_accepted", plain)
        self.assertEqual(plain["failed_frames"], 0)
        self.assertAlmostEqual(strict["right_frames_refused"] / 40000, 0.07, delta=0.015)
        self.assertTrue(0 < strict["wrong_frames_accepted"] < plain["frame_errors"] / 2)
        self.assertAlmostEqual(strict["noise_accepted"], 0.23, delta=0.03)
        rows = list(csv.DictReader(io.StringIO(self.output(sim, "--csv").decode())))
        self.assertEqual([row["noise_accepted"] for row in rows],
                         ["", str(strict["noise_accepted"])])
        self.assertEqual(self.output(sim).count(b"pure noise accepted"), 1)


class Codes(Warned):
    def test_a_note_says_how_to_put_the_message_last(self):
        encode = ("encode -i - -o - --code", FIELD / "h_identity_first.txt")
        self.assertIn("--info-positions 3-6", self.warnings(*encode, input=b"1000"))
        done = self.run_program(*encode, "--info-positions 3-6", input=b"1000")
        self.assertEqual((done.stdout, done.stderr), (bytes([1, 1, 0, 1, 0, 0, 0]), b""))

    def test_refusals_name_their_cause(self):
        self.refused(1, "line 1: '0x69' is a row written as a hexadecimal number",
                     "info --code", FIELD / "h_hex_rows.txt")
        for name in ("rs_255_223", "RS(255,223)", "reed_solomon_255_223"):
            self.refused(1, "no Reed-Solomon", "info --code", name)

    def test_every_suggested_name_loads(self):
        self.refused(1, "did you mean 'bch_255_223'", "info --code bhc_255_223")
        for name in ("rn_255_223", "bhc_63_35", "haming_16_11", "ebc_64_36", "rn_32_16"):
            said = self.refused(1, "neither", "info --code", name).stderr.decode()
            for suggested in re.findall(r"did you mean '(.*)'", said):
                self.output("info --code", suggested)

    def test_a_matrix_is_written_as_its_name_says(self):
        checks = self.output("matrix --code bch_15_7")
        for name, load in (("h.npy", np.load), ("h.CSV", lambda f: np.loadtxt(f, delimiter=",")),
                           ("h.mtx", lambda f: scipy.io.mmread(f).toarray())):
            self.output("matrix --code bch_15_7 -o", name)
            self.assertEqual(load(self.folder / name).shape, (8, 15))
            self.assertEqual(self.output("matrix --code", name), checks)
        for name in ("h.mat", "h.npz"):
            self.refused(1, "can be saved as", "matrix --code bch_15_7 -o", name)
            self.assertFalse((self.folder / name).exists())

    def test_the_generator_encodes_as_the_code_does(self):
        code = "--code bch_31_21 --crc crc-8/gsm-b --reverse --puncture 2"
        self.assertIn("mask", self.warnings("matrix --output generator -o g.npy", code))
        messages = np.random.default_rng(1).integers(0, 2, (20, 13), np.uint8)
        messages[0] = 0
        words = np.frombuffer(self.output("encode -i - -o -", code, input=messages.tobytes()), "u1")
        words = words.reshape(20, 30)
        np.testing.assert_array_equal(messages @ np.load(self.folder / "g.npy") % 2,
                                      words ^ words[0])

    def test_crc_names_with_two_readings_get_a_note(self):
        for code in ("uncoded_64", "bch_63_45"):
            for name, readings in (("crc-24", "mode-s.*openpgp"), ("CRC-16/CCITT", "3740.*kermit")):
                self.assertRegex(self.warnings("info --code", code, "--crc", name), readings)
        self.assertEqual(self.warnings("info --code uncoded_64 --crc CRC-24/LTE-A"), "")

    def test_npz_files_with_a_zip64_directory_or_scipys_names_load(self):
        with mock.patch.object(zipfile, "ZIP64_LIMIT", 1):
            np.savez_compressed(self.folder / "large.npz", H=HAMMING)
        self.assertIn(b"PK\6\6", (self.folder / "large.npz").read_bytes())
        np.savez(self.folder / "named.npz", H=HAMMING, format="dense", shape=HAMMING.shape)
        for name in ("large.npz", "named.npz"):
            self.assertEqual(self.json("info --code", name)["k"], 4)

    def test_whole_numbers_may_be_written_as_floats(self):
        shutil.copy("models/hamming_7_4.json", self.folder / "model.json")
        sim = "sim --code hamming_7_4 --ebn0 3 -o results.json --resume"
        self.output(sim)
        for name in ("model.json", "results.json"):
            floats = json.loads((self.folder / name).read_text(), parse_int=float)
            (self.folder / name).write_text(json.dumps(floats))
            self.output(name, "-o plot.svg", program="gr_wbp_plot")
        self.output(sim)
        self.assertEqual(self.output("matrix --model model.json"),
                         self.output("matrix --model hamming_7_4"))
        (self.folder / "results.json").write_text(json.dumps({**floats, "version": 1.5}))
        self.refused(1, "whole number", sim)
        self.refused(1, "whole number", "results.json -o plot.svg", program="gr_wbp_plot")


if __name__ == "__main__":
    unittest.main()
