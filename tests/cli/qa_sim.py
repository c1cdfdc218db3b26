# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_wbp sim: published error rates, output formats, interruption and MPI."""

import csv
import io
import json
import math
import os
import pwd
import re
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from harness import BIN, BerTest, CommandTest, words_of

# The first point ends at once; the second would run for days.
ENDLESS = "sim --code bch_31_16:rr --ebn0 2,30 --threads 1 -o run.json"


class PlainBp(BerTest):
    def test_choukroun_and_wolfs_tables(self):
        self.check("bch_63_36:rr", [3.72, 4.65, 5.66])
        self.check("ccsds_128_64", [6.55, 9.65])


class Channels(CommandTest):
    def test_a_perfect_code_on_hard_bits_fails_with_more_errors_than_it_corrects(self):
        for modulation, bits in (("bpsk", 1), ("qpsk", 2)):
            results = self.json("sim --model golay_23_12 --channel hard --ebn0 4",
                                "--frame-errors 2000 --modulation", modulation)
            self.assertEqual((results["version"], results["channel"], results["modulation"]),
                             (2, "hard", modulation))
            point, = results["points"]
            self.assertAlmostEqual(point["esn0_db"], 4 + 10 * math.log10(bits * 12 / 23))
            p = math.erfc(math.sqrt(10**0.4 * 12 / 23)) / 2
            fer = 1 - sum(math.comb(23, i) * p**i * (1 - p) ** (23 - i) for i in range(4))
            self.assertAlmostEqual(point["fer"] / fer, 1, delta=0.07)

    def test_a_repetition_code_on_fading_has_the_error_rate_of_diversity(self):
        (self.folder / "three.txt").write_text("1 1 0\n0 1 1\n")
        point, = self.json("sim --code three.txt --osd 1 --channel rayleigh --ebn0 8",
                           "--frame-errors 2000")["points"]
        p = (1 - math.sqrt(1 / (1 + 3 / 10**0.8))) / 2
        fer = p**3 * sum(math.comb(2 + i, i) * (1 - p) ** i for i in range(3))
        self.assertAlmostEqual(point["fer"] / fer, 1, delta=0.07)

    def test_a_run_resumes_only_on_its_own_channel(self):
        sim = "sim --code bch_15_7 --ebn0 6 --modulation 16qam --channel rayleigh"
        self.json(sim, "--frame-errors 9 -o run.json")
        self.refused(1, "it has 16qam on the rayleigh channel, not 8psk", sim,
                     "--modulation 8psk -o run.json --resume")
        self.assertEqual(self.json(sim, "-o run.json --resume --threads 3"), self.json(sim))
        self.refused(1, "did you mean 'rayleigh'", sim, "--channel raleigh")


class Results(CommandTest):
    def test_points_and_stop_rules(self):
        points = self.json("sim --code bch_15_7 --ebn0 -0.2:0.1:0.1,20 --frame-errors 30",
                           "--max-frames 1e3")["points"]
        self.assertEqual([point["ebn0_db"] for point in points], [-0.2, -0.1, 0, 0.1, 20])
        for point in points[:-1]:
            self.assertEqual(point["frame_errors"], 30)
            self.assertEqual(point["fer"], 30 / point["frames"])
            self.assertEqual(point["ber"], point["bit_errors"] / (7 * point["frames"]))
            self.assertTrue(point["ber_low"] < point["ber"] < point["ber_high"])
            self.assertEqual(sum(count for key, count in point.items() if "decided" in key),
                             point["frames"])
        self.assertEqual((points[-1]["frames"], points[-1]["fer"]), (1000, 0))
        self.assertIn(b"<3.7e-03", self.output("sim --code bch_15_7 --ebn0 20 --max-frames 1e3"))

    def test_csv_and_files_hold_what_json_does(self):
        sim = ["sim", "--code", "bch_15_7", "--ebn0", "1:2:1", "--label", 'a, "b"']
        results = self.json(sim, "-o r.json")
        self.assertEqual(json.loads((self.folder / "r.json").read_text()), results)
        text = self.output(sim, "--csv -o r.csv").decode()
        self.assertEqual((self.folder / "r.csv").read_text(), text)
        rows = list(csv.DictReader(io.StringIO(text)))
        self.assertEqual([{key: row[key] if key == "decoder" else json.loads(row[key])
                           for key in results["points"][0]} for row in rows], results["points"])

    def test_decoders_share_the_noise_and_keep_their_own_options(self):
        frames = "--ebn0 3 --frame-errors 0 --max-frames 2000"
        points = self.json("sim", frames, "--iterations 2 --code bch_31_16 --code bch_31_16:rr",
                           "--iterations 9 --code bch_31_16 --osd 2 --code bch_31_16")["points"]
        self.assertEqual(len({point.pop("decoder") for point in points}), 4)
        short, long, osd, repeated = points
        self.assertEqual(short, repeated)
        self.assertEqual(short["decided_by_channel"], long["decided_by_channel"])
        self.assertLessEqual(short["mean_iterations"], 2)
        self.assertGreater(long["mean_iterations"], 2)
        self.assertLess(osd["fer"], short["fer"] / 3)
        self.assertGreater(osd["ml_lower_bound"], 0.8 * osd["fer"])
        alone = self.json("sim", frames, "--code bch_31_16 --iterations 2 --threads 3")
        self.assertLessEqual(short.items(), alone["points"][0].items())


class Resuming(CommandTest):
    def saved(self):
        path = self.folder / "run.json"
        return json.loads(path.read_text()) if path.exists() else {"points": []}

    def assert_resumes(self, run):
        """`run` takes a command line, and returns its JSON."""
        self.assertFalse(self.saved()["complete"])
        frames = max(point["frames"] for point in self.saved()["points"])
        limit = f"--max-frames {frames + 5000}"
        unbroken = self.json(ENDLESS, limit, "-o unbroken.json")
        self.assertEqual(run(ENDLESS, limit, "--resume"), unbroken)
        self.assertEqual(self.saved(), unbroken)


class Interruption(Resuming):
    def interrupt(self, signal_number):
        process = self.start([BIN / "gr_wbp", *words_of(ENDLESS, "--max-frames 1e15")])
        self.wait_until(lambda: self.saved()["points"])
        process.send_signal(signal_number)
        return process.wait()

    def test_ctrl_c(self):
        self.assertEqual(self.interrupt(signal.SIGINT), 130)
        self.assert_resumes(self.json)

    def test_kill(self):
        self.interrupt(signal.SIGKILL)
        before = self.saved()
        self.refused(1, "unfinished run", ENDLESS)
        self.refused(1, "its seed is 1", ENDLESS, "--resume --seed 2")
        self.refused(1, "other options", ENDLESS, "--resume --iterations 6")
        self.refused(1, "not 2", ENDLESS, "--resume --code bch_15_7")
        self.assertEqual(self.saved(), before)
        self.assert_resumes(self.json)

    def test_a_finished_run_extends_from_its_counts(self):
        sim = "sim --code bch_15_7 -o run.json --resume"
        self.json(sim, "--ebn0 3 --frame-errors 10")
        self.assertEqual(self.json(sim, "--ebn0 2:3:1"),
                         self.json("sim --code bch_15_7 --ebn0 2:3:1"))
        # Counts that no run could give show that the frames are not simulated again.
        marked = self.saved()
        marked["points"][0]["iterations"] = 7
        (self.folder / "run.json").write_text(json.dumps(marked))
        self.assertEqual(self.json(sim, "--ebn0 2:3:1")["points"][0]["iterations"], 7)

    def test_a_file_that_cannot_be_resumed_is_kept(self):
        newer = json.dumps({"format": "gr-wbp results", "version": 3})
        impossible = self.json("sim --code bch_15_7 --ebn0 1")
        impossible["decoders"][0]["k"] = -1
        for text, expected in ((newer, "newer"), (newer[:20], "damaged"),
                               (json.dumps(impossible), "needs a k from 1 to n")):
            (self.folder / "run.json").write_text(text)
            self.refused(1, expected, ENDLESS, "--resume")
            self.assertEqual((self.folder / "run.json").read_text(), text)


@unittest.skipUnless(os.environ.get("WBP_OPEN_MPI"), "built without Open MPI")
class Cluster(Resuming):
    def start_ranks(self, ranks, *parts):
        """Local ranks only, on shared memory and loopback."""
        program, options = BIN / "gr_wbp", {}
        if os.geteuid() == 0:
            # mpirun will not run as root, and other users may not see the build.
            program = self.folder / "gr_wbp"
            for path in [BIN / "gr_wbp", *BIN.parent.glob("lib*/**/libgnuradio-wbp*")]:
                shutil.copy(path, self.folder)
            nobody = pwd.getpwnam("nobody")
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
            options = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": [],
                       "env": {"PATH": os.defpath, "HOME": self.folder, "TMPDIR": self.folder,
                               "LD_LIBRARY_PATH": self.folder}}
        mpirun = os.environ["WBP_OPEN_MPI"]
        # From version 5, ranks reach mpirun through PMIx, and the old option stops it.
        major = int(re.search(rb"\d+", subprocess.check_output([mpirun, "--version"]))[0])
        interface = "--mca oob_tcp_if_include" if major < 5 else "--pmixmca ptl_base_if_include"
        return self.start([mpirun, *words_of(
            f"-n {ranks} --host localhost:{ranks} --bind-to none --mca mpi_yield_when_idle 1",
            "--mca pml ob1 --mca btl self,vader", interface, "lo", program, *parts)],
            stdin=subprocess.DEVNULL, **options)

    def on_ranks(self, ranks, *parts):
        process = self.start_ranks(ranks, *parts, "--json")
        output, errors = process.communicate()
        self.assertEqual(process.returncode, 0, errors)
        return json.loads(output)

    def test_ranks_give_the_counts_of_one_process(self):
        sim = "sim --code bch_31_16:rr --code bch_31_16:rr --osd 1 --ebn0 0:6:2 --max-frames 20001"
        alone = self.json(sim)
        self.assertEqual(self.on_ranks(2, sim), alone)
        self.assertEqual(self.on_ranks(3, sim, "--threads 2"), alone)

    def test_a_run_with_a_killed_rank_resumes(self):
        process = self.start_ranks(2, ENDLESS, "--max-frames 1e15")
        self.wait_until(lambda: self.saved()["points"])
        ranks = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.kill(int(ranks[-1]), signal.SIGKILL)
        process.communicate()
        self.assert_resumes(lambda *parts: self.on_ranks(2, *parts))

    def test_an_error_on_one_rank_ends_them_all(self):
        process = self.start_ranks(2, ENDLESS, "-o absent/run.json")
        self.assertIn(b"absent/run.json", process.communicate()[1])
        self.assertEqual(process.returncode, 1)


if __name__ == "__main__":
    unittest.main()
