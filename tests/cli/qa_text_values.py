# SPDX-License-Identifier: GPL-3.0-or-later
"""Text of soft values and bits never loses a cell or a frame in silence."""

import unittest
from pathlib import Path

import numpy as np

from harness import CommandTest

FIELD = Path(__file__).resolve().parents[1] / "data/field"
ROWS = [line.split(",") for line in (FIELD / "golay_llrs.csv").read_text().splitlines()]
PLACES = [(row, column) for row in (0, 2) for column in (0, 7, 23)]


def table(rows, divider=",", before="", after=""):
    return "".join(before + divider.join(row) + after + "\n" for row in rows)


def changed(rows, place, cell):
    rows = [list(row) for row in rows]
    rows[place[0]][place[1]] = cell
    return rows


class TextValues(CommandTest):
    def read(self, text, status=0, encoding="utf-8", n=24):
        """The values as the decoder got them, and the warnings."""
        done = self.run_program(f"decode --code uncoded_{n} --output llr -i - -o -",
                                input=text.encode(encoding), status=status)
        said = [line for line in done.stderr.decode().splitlines() if "frames failed" not in line]
        return np.frombuffer(done.stdout, "f4"), "\n".join(said)

    def assert_reads(self, text, rows, warning="", **options):
        values, said = self.read(text, **options)
        np.testing.assert_allclose(values, np.array(rows, float).ravel(), 1e-6, err_msg=text[:999])
        self.assertIn(warning, said, text[:999])
        self.assertEqual(bool(warning), bool(said), said)

    def assert_erased(self, place, cell, **layout):
        self.assert_reads(table(changed(ROWS, place, cell), **layout), changed(ROWS, place, 0),
                          f"line {place[0] + 1}: value {place[1] + 1} is ")

    def test_a_missing_cell_is_an_erasure_however_it_is_spelled(self):
        for cell in ("n/a", "NA", "#N/A", "#DIV/0!", "-1.#IND", "####", "#WERT!", "-", "?",
                     "not heard", '"lost"', "\u2014", "\u65e0"):
            for place in PLACES:
                with self.subTest(cell=cell, place=place):
                    self.assert_erased(place, cell)
        for layout in (dict(divider=" "), dict(divider="\t"), dict(after=" # a note")):
            for cell in ("#N/A", "lost"):
                self.assert_erased((0, 0), cell, **layout)

    def test_a_blank_cell_is_an_erasure(self):
        for divider in (",", "; ", "\t"):
            for place in [(0, 0), (0, 7), (2, 0), (2, 7), (2, 23)]:
                self.assert_erased(place, "", divider=divider)
        for place in PLACES[3:]:
            self.assert_erased(place, '""', before=",", after=",,")

    def test_a_column_or_a_frame_may_be_missing(self):
        rows = 6 * ROWS
        self.assert_reads(table([[*row[:5], "", *row[6:]] for row in rows]),
                          [[*row[:5], 0, *row[6:]] for row in rows], "value 6 is blank")
        self.assert_reads(table([["n/a"] * 24] * 9 + ROWS), [[0] * 24] * 9 + ROWS, "line 1")
        for place in PLACES:
            self.assert_reads(table(changed(ROWS, place, "NA"), "\n"), changed(ROWS, place, 0),
                              "is 'NA'")

    def test_what_is_left_out_gets_a_warning(self):
        whole = table(ROWS)
        for text, warning in (
                ("," * 23 + "\n" + whole, "line 1: a frame of blank cells"),
                (table([row[:12] + [""] + row[12:] for row in ROWS]), "line 1: its blank cells"),
                (table([["first", *ROWS[0]]]) + whole, "line 1: it starts with 'first'"),
                (table([["lost"] * 24]) + whole, "line 1: it starts with 'lost'"),
                ("x" + "011" * 8 + "\n" + whole, "line 1: it starts with 'x011"),
                (table(ROWS, "\n").replace("\n", "\n\n", 1), "line 3: the blank line above"),
                (whole.replace("1.20", "\u201c1.20\u201d"), "is read as 1.2,")):
            self.assert_reads(text, ROWS, warning)

    def test_a_column_with_decimal_commas_gets_a_warning(self):
        self.assertIn("decimal commas", self.read(table(ROWS, "\n").replace(".", ","))[1])

    def test_a_line_that_is_short_or_garbled_is_named(self):
        for rows, cause in ((changed(ROWS, (0, 23), ""), "line 1: its blank cells"),
                            ([ROWS[0], ROWS[1][1:], ROWS[2]], "line 3: it holds whole frames"),
                            *((changed(ROWS, (0, 0), cell), "line 1: expected a number")
                              for cell in ("3.5x", "1e999", "Err:502", "50%", "about 2"))):
            self.assertIn(cause, self.read(table(rows), status=1)[1])

    def test_a_missing_bit_is_an_error(self):
        bits = [list("010011000111")] * 12
        for cell in ("n/a", ""):
            for place in ((0, 0), (2, 5)):
                text = table(changed(bits, place, cell)).encode()
                for command in ("encode --code golay_24_12", "decode --code uncoded_12"):
                    self.refused(1, f"line {place[0] + 1}: expected bits", command, "-i - -o -",
                                 input=text)

    def test_layouts_and_comments_get_no_warning(self):
        whole, values = table(ROWS), np.ravel(ROWS)
        for text in (table(ROWS, before=",,", after=","), table(ROWS, after="#note"),
                     table(ROWS, ", ", "[", "],"), "#" + table(ROWS[:1]) + whole,
                     table([[f"llr {i}" for i in "abcdefghijklmnopqrstuvwx"]]) + whole,
                     table([[f"bit {i}" for i in range(24)]]) + whole,
                     table([[f"#x{i}" for i in range(24)]]) + whole,
                     "Run,3" + "," * 22 + "\n" + whole, whole.replace("\n", "\n\n"),
                     table(values.reshape(-1, 8), ", ", "\t", ", % eight")):
            self.assert_reads(text, ROWS)
        self.assert_reads(table(values.reshape(-1, 6), ", ", "\t", ","), ROWS, n=8)

    def test_signs_and_line_numbers_survive_any_encoding(self):
        text = "\u4e0d\u4e0a\n" + table(ROWS).replace("-", "\u2212").replace("\n", "\r\n")
        for encoding in ("utf-8", "utf-16", "utf-32"):
            self.assert_reads(text, ROWS, encoding=encoding)
            self.assertIn("line 6: expected", self.read(text + "end\n", 1, encoding)[1])
        self.assert_reads("\ufeff" + text, ROWS, encoding="utf-16-be")

    def test_many_long_frames_fit_on_a_line(self):
        values = np.random.default_rng(1).integers(-99, 99, 5 * 64800) / 4
        self.assert_reads(",".join(map(str, values)), values, n=64800)


if __name__ == "__main__":
    unittest.main()
