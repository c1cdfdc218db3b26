# SPDX-License-Identifier: GPL-3.0-or-later
"""What each release promised still holds. See README.md."""

import json
import pathlib
import shlex
import shutil
import subprocess
import tempfile
import unittest

import numpy as np
from gnuradio import wbp

from names import air_digest, public_names
from record import frames_lost, soft_output
from testing import GR_WBP
from testing_examples import example, run_flowgraphs, run_python

RELEASES = sorted(pathlib.Path(__file__).resolve().parent.glob("*.*.*/"))

# GRC saves every field, so a default only sets how a new block starts. That of 1.1.0 marked
# right frames as failed.
NEW_GRC_DEFAULTS = {
    f"grc: {block} min_confidence is '0.5' by default":
    f"grc: {block} min_confidence is '0' by default"
    for block in ("variable_wbp_fec_decoder", "wbp_decoder", "wbp_pdu_decoder",
                  "wbp_tagged_decoder")}


class Promises:
    """The tests of the folder `release`, on a scratch copy of its files."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)
        shutil.copytree(self.release / "files", self.folder, dirs_exist_ok=True)
        self.notes = self.read("notes.json")

    def read(self, name):
        return json.loads((self.folder / name).read_text())

    def run_command(self, line):
        program, *words = shlex.split(line)
        done = subprocess.run([GR_WBP.with_name(program), *words], cwd=self.folder,
                              stdin=subprocess.DEVNULL, capture_output=True)
        self.assertEqual(done.returncode, 0, f"{line}\n{done.stderr.decode()}")

    def assert_holds(self, new, old, place):
        """`new` has all that `old` has. It may have more fields, and a later version."""
        if isinstance(old, dict):
            for key in old.keys() - {"version"}:
                self.assertIn(key, new, place)
                self.assert_holds(new[key], old[key], f"{place}: {key}")
        elif isinstance(old, list):
            self.assertEqual(len(new), len(old), place)
            for new_item, old_item in zip(new, old):
                self.assert_holds(new_item, old_item, place)
        elif isinstance(old, float):
            self.assertAlmostEqual(new, old, delta=1e-6 * abs(old), msg=place)
        else:
            self.assertEqual(new, old, place)

    def test_every_name_is_still_there(self):
        promised = set((self.release / "names.txt").read_text().splitlines())
        present = set(public_names())
        present |= {old for old, new in NEW_GRC_DEFAULTS.items() if new in present}
        if gone := sorted(promised - present):
            self.fail("\n".join(["these promises are broken:", *gone]))

    def test_models_load_whole(self):
        for path in self.folder.glob("model_*.json"):
            wbp.model(path).save(self.folder / "saved.json")
            self.assert_holds(self.read("saved.json"), self.read(path.name), path.name)

    def test_models_mean_the_same(self):
        for name, expected in self.notes["soft_outputs"].items():
            # Min-sum may round its messages.
            np.testing.assert_allclose(soft_output(wbp.model(self.folder / name)), expected,
                                       rtol=0.01, atol=0.05, err_msg=name)
        for name, digest in self.notes.get("words", {}).items():
            self.assertEqual(air_digest(wbp.model(self.folder / name)), digest, name)

    def test_models_lose_no_more_frames(self):
        for old in self.notes.get("losses", []):
            model = wbp.model(self.folder / old["model"], effort=old["effort"])
            # An equally good decoder loses other frames, and so a few more or fewer.
            self.assertLessEqual(frames_lost(model, old["ebn0_db"]),
                                 old["lost"] + 2 * old["lost"] ** 0.5, old)

    def test_results_keep_their_counts_and_extend(self):
        old = self.read("results.json")
        # Counts that no run could give show that the frames are not simulated again.
        old["points"][0].update(iterations=0, mean_iterations=0)
        (self.folder / "results.json").write_text(json.dumps(old))
        resume = f"gr_wbp {self.notes['simulation']} -o results.json --resume"
        self.run_command(resume)
        self.assert_holds(self.read("results.json"), old, "results.json")
        self.run_command(f"{resume} --max-frames 1e4")
        self.assertEqual(self.read("results.json")["points"][-1]["frames"], 10000)

    def test_the_checkpoint_resumes(self):
        old = self.read("checkpoint.json")
        # Likewise, no run has this loss.
        old["loss"][0] = 1234
        (self.folder / "checkpoint.json").write_text(json.dumps(old))
        self.run_command(f"{old['command']} -o resumed.json --log resumed.log "
                         "--checkpoint checkpoint.json --resume")
        log = self.read("resumed.log")
        self.assertGreater(log["step"][-1], old["steps_done"])
        for column in ("step", "loss", "w_msg", "validation_ber"):
            self.assert_holds(log[column][:len(old[column])], old[column], column)
        self.assertEqual(wbp.model(self.folder / "resumed.json").name, old["name"])

    def test_every_file_is_drawn(self):
        for files, label in (("results.json", "searched"), ("results.csv", "searched"),
                             ("training_log.json", "Validation [BF]ER"),
                             ("model_rrd.json", "gamma")):
            self.run_command(f"gr_wbp_plot {files} -o plot.svg")
            self.assertRegex((self.folder / "plot.svg").read_text(), label)

    def test_command_lines_succeed(self):
        shutil.copy("tests/data/matrices/several.mat", self.folder)
        shutil.copytree(self.release / "examples", self.folder / "examples")
        (self.folder / "bits").write_bytes(bytes([1, 0, 1, 1, 0, 0, 1]))
        np.linspace(-3, 4, 15, dtype=np.float32).tofile(self.folder / "llrs")
        np.savetxt(self.folder / "g_transposed.txt",
                   wbp.encode(wbp.model.from_code("bch_15_7"), np.eye(7)).T, "%d")
        for line in (self.release / "commands.txt").read_text().splitlines():
            with self.subTest(line):
                self.run_command(line)

    def test_examples_run(self):
        printed = run_flowgraphs(self.release / "examples", self.folder)
        self.assertRegex(printed["ber_point"], r"\d+ errors in \d+ frames")
        run_python(self.folder, "ber_simulation.py", "--ebn0", "3", "--max-frames", "1000")
        pager = example("pocsag_receiver", self.folder)(file=str(self.folder / "pocsag_demo.flac"))
        pager.run()
        self.assertLess(pager.decoder.failed_words(), pager.decoder.words() / 2)


def load_tests(loader, *_):
    assert RELEASES, "no release has a folder"
    cases = (type(release.name, (Promises, unittest.TestCase), dict(release=release))
             for release in RELEASES)
    return unittest.TestSuite(map(loader.loadTestsFromTestCase, cases))


if __name__ == "__main__":
    unittest.main()
