# SPDX-License-Identifier: GPL-3.0-or-later
"""Names, files and settings that could be taken the wrong way."""

import unittest

from harness import CommandTest


class Names(CommandTest):
    def warnings_of(self, *parts):
        return self.run_program(*parts).stderr.decode()

    def test_model_takes_a_matrix_file_with_options(self):
        self.output("matrix --code wifi_1944_1296 -o h.alist")
        self.output("matrix --code bch_31_16:std -o small.alist")
        self.assertTrue(self.json("info --model h.alist")["frame_pan"])
        self.assertEqual(self.json("info --model h.alist --shorten 96")["k"], 1200)
        self.assertEqual(self.json("info --model small.alist:rr")["family"], "bch")
        (self.folder / "cut").write_text('{\n "format": "gr-wbp mo')
        self.refused(1, "damaged", "info --model cut")

    def test_a_folder_hides_no_name(self):
        for name in "wifi_648_324", "bch_63_39", "results":
            (self.folder / name).mkdir()
        self.assertEqual(self.json("info --model wifi_648_324")["k"], 324)
        self.assertEqual(self.json("info --model bch_63_39")["k"], 39)
        self.refused(1, "is a folder", "info --model results")

    def test_a_setting_is_not_given_twice_in_silence(self):
        for line in ("info --model nr_ldpc_1728_640,rv=0,rv=3",
                     "info --model nr_ldpc_1728_640,bg=1,qm=2,bg=2",
                     "info --code bch_63_51 --crc crc-8,init=1,init=2",
                     "train --code bch_15_7 --fix w_ch=1,w_ch=2 -o m.json"):
            self.refused(1, "is given twice", line)
        self.output("info --model nr_ldpc_1728_640,rv=3,rv=3")
        sim = "sim --ebn0 1 --max-frames 1 --quiet --effort 0 --model pocsag --effort 1"
        self.assertIn("--effort is given twice", self.warnings_of(sim, "--effort 2"))
        self.assertEqual("", self.warnings_of(sim, "--model pocsag --effort 2"))
        self.output("train --code bch_15_7 --steps 1 --validation-frames 9 -o m.json")
        saved = self.folder / "m.json"
        saved.write_text(saved.read_text().replace("{", '{"effort": 3,', 1))
        self.refused(1, 'm.json: the member "effort" is given twice', "info --model m.json")

    def test_5g_says_its_graph_and_where_the_standards_differs(self):
        for size, graph, differs in (("6000_3840", 1, True), ("6000_3824", 2, False),
                                     ("5000_3840", 1, False), ("400_300", 1, True),
                                     ("400_309", 1, False), ("6000_3840,bg=1", 1, False)):
            line = f"info --model nr_ldpc_{size}"
            self.assertIn(f"base graph {graph}", self.json(line)["standard"])
            self.assertEqual("bg=2" in self.warnings_of(line), differs, size)

    def test_what_is_not_supported_is_named(self):
        for name, missing in (("dvbs2_64800_18720", "S2X"), ("dvbs2x_64800_18720", "S2X"),
                              ("dvbs2_bch_18720_18528", "S2X"), ("nr_polar_108_40,dl", "downlink"),
                              ("nr_polar_dl_108_40", "downlink"), ("nr_polar_108_8", "downlink"),
                              ("nr_ldpc_800_400,ncb=600", "limited buffer")):
            self.refused(1, missing, f"info --model {name}")

    def test_the_mixture_trains_a_frame_pan_that_repeats(self):
        line = "train --code wifi_648_324 --mixture 3 --seed 4 -o - --quiet --threads"
        self.assertEqual(self.output(line, 1), self.output(line, 2))
        self.assertIn(b'"frame_pan"', self.output(line, 2))
        self.refused(1, "does not go with --steps", line, "1 --steps 3")


if __name__ == "__main__":
    unittest.main()
