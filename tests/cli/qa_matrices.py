# SPDX-License-Identifier: GPL-3.0-or-later
"""People's matrix files, and the options that describe them."""

import unittest
from pathlib import Path

import numpy as np

from harness import CommandTest

SAMPLES = Path(__file__).resolve().parents[1] / "data/matrices"
PIPED = "-i - -o -"


class Matrices(CommandTest):
    def facts(self, name, options="", keys=("n", "k", "edges")):
        info = self.json("info --code", SAMPLES / name, options)
        return tuple(info[key] for key in keys)

    def alist(self, name, options=""):
        done = self.run_program("matrix --code", SAMPLES / name, options)
        self.assertEqual(done.stderr, b"")
        return done.stdout

    def test_every_form_of_the_quasi_cyclic_code_is_the_same(self):
        self.assertEqual(self.facts("qc_reference.txt"), (30, 15, 65))
        reference = self.alist("qc_reference.txt")
        for name, options in (("qc_bare.txt", "--lift 5"), ("qc_reference.txt", "--lift 5"),
                              ("qc_unreduced.txt", "--reduce-shifts"), ("qc_punct.qc", ""),
                              ("qc_matlab_blocksize_first.m", ""), ("qc_p_and_z.mat", ""),
                              ("qc_matlab_blocksize_after.m", ""), ("h_scipy.npz", ""),
                              ("qc_label_on_first_row.txt", ""), ("h.pchk", ""),
                              ("h_index_pairs.csv", "")):
            with self.subTest(name):
                self.assertEqual(self.alist(name, options), reference)

    def test_the_hamming_code_behind_a_label_and_from_galois(self):
        for name in ("h_label_on_first_row.txt", "ham_galois.txt"):
            self.assertEqual(self.facts(name), (7, 4, 12))

    def test_a_missing_or_wrong_option_is_named(self):
        for name, options, expected in (("qc_bare.txt", "", "--lift"),
                                        ("qc_unreduced.txt", "", "--reduce-shifts"),
                                        ("qc_reference.txt", "--lift 7", "gives Z = 5"),
                                        ("qc_bare.txt", "--lift=-1", "Z is -1"),
                                        ("h_scipy.npz", "--lift 5", "the matrix itself"),
                                        ("qc_punct.qc", "--transposed", "not transposed")):
            self.refused(1, expected, "info --code", SAMPLES / name, options)
        self.refused(1, "lift describes a matrix file", "info --code bch_15_7 --lift 5")

    def test_a_puncturing_line_outlives_the_other_options(self):
        keys = ("columns", "n", "k", "punctured")
        for options, expected in (("", (30, 25, 15, [25, 26, 27, 28, 29])),
                                  ("--shorten 2", (28, 23, 13, [23, 24, 25, 26, 27])),
                                  ("--reverse", (30, 25, 15, [0, 1, 2, 3, 4])),
                                  ("--puncture 20,25", (30, 24, 15, [20, 25, 26, 27, 28, 29]))):
            self.assertEqual(self.facts("qc_punct.qc", options, keys), expected)
        words = self.output("encode --extend --code", SAMPLES / "qc_punct.qc", PIPED,
                            input=np.eye(15, dtype="u1").tobytes())
        self.assertFalse((np.frombuffer(words, "u1").reshape(15, 26).sum(axis=1) % 2).any())

    def test_any_message_bits_can_be_shortened(self):
        self.assertEqual(self.facts("qc_reference.txt", "--shorten-positions 12-14")[:2], (27, 12))
        for code, options, zeros in (
                (SAMPLES / "qc_reference.txt", "--shorten-positions 12-14", [12, 13, 14]),
                ("bch_31_21", "--shorten 2 --shorten-positions 20,7,1", [0, 1, 7, 20])):
            whole = self.json("info --code", code)
            messages = np.random.default_rng(1).integers(0, 2, (50, whole["k"]), "u1")
            messages[:, zeros] = 0
            long = self.output("encode --code", code, PIPED, input=messages.tobytes())
            short = self.output("encode --code", code, options, PIPED,
                                input=np.delete(messages, zeros, 1).tobytes())
            unsent = np.array(whole["info_positions"])[zeros]
            self.assertEqual(short, np.delete(np.frombuffer(long, "u1").reshape(50, -1),
                                              unsent, 1).tobytes())
        self.refused(1, "position 7 is outside 0 to 6", "info --code bch_15_7",
                     "--shorten-positions 7")
        self.refused(1, "one must remain", "info --code bch_15_7 --shorten 3",
                     "--shorten-positions 3-6")

    def test_a_generator_that_is_not_systematic(self):
        code, message = ["--code", str(SAMPLES / "g_nonsystematic.txt")], bytes([1, 1, 0, 0])
        done = self.run_program("encode --generator", code, PIPED, input=message)
        self.assertEqual(done.stdout, bytes([1, 1, 0, 0, 0, 1, 0]))
        self.assertRegex(done.stderr, b"warning: .*not systematic.*--nonsystematic")

        done = self.run_program("encode --generator --nonsystematic", code, PIPED, input=message)
        self.assertEqual((done.stdout, done.stderr), (bytes([1, 1, 1, 0, 1, 0, 0]), b""))
        self.assertEqual(self.output("decode --nonsystematic --input-type bits", code, PIPED,
                                     input=done.stdout), message)

    def test_the_simulator_counts_the_true_message_bits(self):
        def point(option):
            return self.json("sim --ebn0 0 --max-frames 20000 --frame-errors 20000 --effort 2",
                             "--code", SAMPLES / "g_nonsystematic.txt", option)["points"][0]
        # The lightest words have 12/7 wrong bits of 4 if systematic, and 13/7 with this G.
        ratio = point("--nonsystematic")["ber"] / point("--generator")["ber"]
        self.assertGreater(ratio, 1.03)


class AddressTables(CommandTest):
    def made_up(self, lines, checks):
        random = np.random.default_rng(1)
        rows = [list(random.choice(range(1, checks), 8 if i < 5 else 3, False))
                for i in range(lines)]
        rows[0][0], rows[1][0] = 0, checks - 1
        return rows

    def matrix(self, rows, form="{}", padding=None, heading="", first=None, status=0):
        lines = [[*([] if first is None else [str(first + i)]), *map(form.format, row),
                  *([] if padding is None else [padding] * (8 - len(row)))]
                 for i, row in enumerate(rows)]
        text = heading + "".join(",".join(line) + "\n" for line in lines)
        done = self.run_program("matrix --code -", input=text.encode(), status=status)
        return done.stdout, done.stderr.decode()

    def test_a_table_is_read_as_programs_save_it(self):
        rows = self.made_up(20, 9000)
        expected = self.matrix(rows)
        self.assertTrue(expected[0].startswith(b"16200 9000\n"))
        for layout in (dict(form="{}.0"), dict(form="{:.18e}", padding="nan"),
                       dict(padding="0"), dict(padding="-1"),
                       dict(form="{}.0", padding="", heading="0,1,2,3,4,5,6,7\n"),
                       dict(form="{}.0", padding="", heading=",0,1,2,3,4,5,6,7\n", first=0),
                       dict(padding="NA", heading='"","V1","V2","V3","V4"\n', first=1)):
            self.assertTrue(self.matrix(rows, **layout) == expected, layout)

    def test_a_doubtful_table_gets_a_warning_or_an_error(self):
        rows = self.made_up(20, 9000)
        self.assertIn("first column counts the lines", self.matrix(rows, first=1)[1])
        self.assertIn("line 1: an address is repeated", self.matrix(rows, first=0, status=1)[1])
        for row, column in ((3, 0), (2, 3)):
            rows[row][column] = ""
            self.assertIn(f"line {row + 1}: cell {column + 1} is blank", self.matrix(rows)[1])
        rows[2][3] = 6354.5
        self.matrix(rows, status=1)

    def test_atsc_type_a_is_named(self):
        for lines, checks, code in ((15, 14040, "16200 bits at rate 2/15"),
                                    (15, 11880, "16200 bits at rate 4/15"),
                                    (87, 34560, "64800 bits at rate 7/15")):
            self.assertRegex(self.matrix(self.made_up(lines, checks), status=1)[1],
                             f"ATSC 3.0.*{code}.*type A.*not supported")


if __name__ == "__main__":
    unittest.main()
