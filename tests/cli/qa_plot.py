# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_wbp_plot."""

import json
import os
import unittest

from harness import CommandTest

SIM = "sim --code bch_15_7 --code bch_15_7 --osd 2 --ebn0 0,3,15 --max-frames 2000"


class Plot(CommandTest):
    program = "gr_wbp_plot"

    def test_draws_json_and_csv_whichever_python_comes_first(self):
        self.run_program(SIM, "-o a.json", program="gr_wbp")
        table = self.output("sim --code bch_15_7 --label $5_$ --ebn0 1:2 --csv", program="gr_wbp")
        useless = self.folder / "python3"
        useless.write_text("#!/bin/sh\nexit 1\n")
        useless.chmod(0o755)
        self.run_program("a.json - --ml-bound -o curves.svg", input=table,
                         env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"})
        drawing = (self.folder / "curves.svg").read_text()
        for text in ("bch_15_7 plain BP", "bch_15_7 OSD order 2", "$5_", "lower bound on ML",
                     "no errors: upper bound", "Frame error rate", "Eb/N0 (dB)"):
            self.assertIn(text, drawing.replace("\\$", "$"))

    def test_curves_of_different_channels_say_which(self):
        self.run_program(SIM, "-o a.json", program="gr_wbp")
        self.run_program(SIM, "-o b.csv --channel rayleigh --modulation qpsk", program="gr_wbp")
        self.run_program("a.json b.csv -o curves.svg")
        for text in ("plain BP: BPSK, white noise", "plain BP: QPSK, Rayleigh fading"):
            self.assertIn(text, (self.folder / "curves.svg").read_text())
        self.refused(1, "one channel", "a.json b.csv --ml-bound -o curves.svg")

    def test_bad_files_are_named_and_the_image_is_kept(self):
        results = {"format": "gr-wbp results", "version": 1, "points": [{"ebn0_db": 1}]}
        image = self.folder / "kept.png"
        image.write_bytes(b"precious")
        for text, expected in ((json.dumps(results), "bad.json: 'decoder' is missing"),
                               (json.dumps({**results, "version": 3}), "newer"),
                               ("{", "bad.json: damaged")):
            (self.folder / "bad.json").write_text(text)
            self.refused(1, expected, "bad.json -o kept.png")
        self.assertEqual(image.read_bytes(), b"precious")


if __name__ == "__main__":
    unittest.main()
