# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_wbp train, its files and their plots."""

import json
import os
import select
import shlex
import signal
import struct
import unittest

from harness import BIN, CommandTest, words_of

BRIEF = "train --code bch_15_7:rr --steps 20 --validation-frames 200"


class Training(CommandTest):
    def test_the_recorded_command_makes_the_same_file(self):
        first = self.output(BRIEF, "--pan --puncture 3 --ebn0=-1:3:2 --eta 0.7 --threads 2 -o -",
                            ["--name", "it's mine"])
        command = json.loads(first)["command"]
        self.assertNotIn("threads", command)
        self.assertEqual(self.output(shlex.split(command)[1:], "--threads 1 -o -"), first)

    def test_auto_repeats_and_says_what_it_chose(self):
        auto = "train --code bch_31_21 --auto --ebn0 4,6 --rule min-sum --schedule layered"
        said = self.output(auto, "--threads 2 -o m.json").decode()
        for topic in ("Matrix", "Rule", "Schedule", "Iterations", "Guide", "Effort", "x the work"):
            self.assertIn(topic, said)
        made = (self.folder / "m.json").read_bytes()
        command = shlex.split(json.loads(made)["command"])[1:]
        self.assertEqual(self.output(command, "--threads 1 -o -"), made)
        point = self.json("sim --model m.json --ebn0 4")["points"][0]
        self.assertGreater(point["ml_errors"], 0.95 * point["frame_errors"])
        self.refused(1, "steps", auto, "--log m.log -o m.json")
        fixed = self.output(auto, "--effort 0 --fix offset=0.3 -o -")
        self.assertEqual(json.loads(fixed)["offset"], 0.3)

    def stop_part_way(self, words, stop):
        """Each step writes the log to a pipe, so the run cannot end while that is unread."""
        path = self.folder / f"pipe{stop}"
        os.mkfifo(path)
        with open(path, "r+b", buffering=0) as pipe:
            process = self.start([BIN / "gr_wbp", *words,
                                  *words_of("--checkpoint-seconds 0 --log", path)])

            def read_some():
                return select.select([pipe], [], [], 0)[0] and pipe.read(1 << 16)

            self.wait_until(lambda: select.select([pipe], [], [], 0)[0])
            process.send_signal(stop)
            self.wait_until(lambda: not read_some() and process.poll() is not None)
        return process.returncode

    def test_a_stopped_run_resumes_to_the_same_files(self):
        run = "train --code bch_15_7:rr --pan --steps 2000 --batch 64 --validation-frames 200"
        self.run_program(run, "-o whole.json --log whole.log")
        broken = words_of(run, "-o broken.json --resume")
        checkpoint = self.folder / "broken.json.checkpoint"
        for stop, status in ((signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)):
            self.assertEqual(self.stop_part_way(broken, stop), status)
        self.assertGreater(json.loads(checkpoint.read_text())["steps_done"], 0)
        self.refused(1, "another run", broken, "--seed 2")
        self.run_program(broken, "--log broken.log")
        for kind in ("json", "log"):
            self.assertEqual((self.folder / f"broken.{kind}").read_text(),
                             (self.folder / f"whole.{kind}").read_text())
        self.assertFalse(checkpoint.exists())

    def test_it_warns_when_it_gains_nothing(self):
        done = self.run_program(BRIEF, "--fix w_msg=1,w_ch=1 -o plain.json")
        self.assertIn(b"no better than plain BP", done.stderr)

    def test_it_trains_a_model_further(self):
        self.run_program(BRIEF, "--damping --iterations 3 --effort 2 -o m.json")
        table = self.output("train --model m.json --sharing ss --steps 5 -o m.json")
        self.assertIn(b"before BER", table)
        model = json.loads((self.folder / "m.json").read_text())
        self.assertEqual((len(model["w_msg"]), model["effort"]), (3, 2))
        self.assertGreater(model["gamma"], 0)

    def test_the_schedule_is_saved_and_can_be_replaced(self):
        self.run_program(BRIEF, "--schedule layered -o m.json")
        self.assertEqual(json.loads((self.folder / "m.json").read_text())["schedule"], "layered")
        choices = ("", "--schedule layered", "--schedule flooding")
        own, layered, flooding = (
            self.json("sim --model m.json --ebn0 3 --frame-errors 0 --max-frames 2000",
                      choice)["points"][0]["mean_iterations"] for choice in choices)
        self.assertEqual(own, layered)
        self.assertLess(layered, flooding)
        decode = "decode --model m.json -i - -o - --output llr --no-early-stop"
        llrs = struct.pack("15f", *(bit % 4 - 1.2 for bit in range(15)))
        own, layered, flooding = (self.output(decode, choice, input=llrs) for choice in choices)
        self.assertEqual(own, layered)
        self.assertNotEqual(layered, flooding)
        self.refused(1, "did you mean 'layered'", decode, "--schedule layerd")

    def test_bad_paths_are_found_before_training(self):
        endless = "train --code bch_15_7:rr --steps 1e9"
        self.refused(1, "absent", endless, "-o absent/m.json")
        self.refused(1, "absent", endless, "-o m.json --log absent/log.json")
        self.refused(2, "different files", endless, "-o m.json --log ./m.json")

    def test_logs_and_models_are_drawn(self):
        self.run_program(BRIEF, "--pan --damping --sharing fw -o m.json --log log.json")
        self.run_program(BRIEF, "--rule min-sum --fix offset=0.5 -o offset.json")
        self.run_program(BRIEF, "--rule min-sum --loss soft-fer -o other.json --log frames.json")
        for name, label in (("log.json", "Validation BER"), ("m.json", "gamma"),
                            ("offset.json", "offset"), ("frames.json", "offset"),
                            ("frames.json", "Validation FER")):
            self.run_program(name, "-o plot.svg", program="gr_wbp_plot")
            self.assertIn(label, (self.folder / "plot.svg").read_text())


class ErrorRates(CommandTest):
    """Shortened runs must still come near the error rates of full ones."""

    def check(self, training, targets, rate="codeword_ber", frame_errors=500):
        done = self.run_program("train -o m.json --code", training)
        self.assertNotIn(b"warning", done.stderr)
        points = self.json(f"sim --model m.json --frame-errors {frame_errors} --ebn0",
                           ",".join(map(str, targets)))["points"]
        for point, target in zip(points, targets.values(), strict=True):
            self.assertLess(point[rate], target, point["ebn0_db"])
            self.assertGreater(point[rate], target / 10, point["ebn0_db"])

    def test_one_pan_serves_every_snr(self):
        self.check("bch_63_36:rr --pan --steps 500 --validation-frames 2000",
                   {6: 1.05e-3, 7: 1.0e-4})

    def test_descent_alone_halves_the_errors_of_plain_bp(self):
        self.check("bch_63_45:rr --sharing rnn-fw --iterations 10 --start given --steps 1500 "
                   "--validation-frames 2000", {6: 5.3e-4})

    def test_a_layered_pan_for_frame_errors(self):
        self.check("bch_63_36:cr --pan --schedule layered --sharing ss --loss soft-fer",
                   {4: 0.12, 6: 1.5e-3}, "fer", 3000)

    def test_each_loss_wins_its_own_column_of_the_closing_table(self):
        def closing_row(loss):
            head, row = self.output("train --code bch_63_36:rr --ebn0 3 --steps 300 -o m.json",
                                    f"--loss {loss}").decode().splitlines()[:2]
            self.assertEqual(head.split()[2:10],
                             "plain BER trained BER plain FER trained FER".split())
            return [float(cell) for cell in row.split()[1:5]]

        _, ber_by_bits, plain_fer, fer_by_bits = closing_row("soft-ber")
        _, ber_by_frames, _, fer_by_frames = closing_row("soft-fer")
        self.assertLess(ber_by_bits, ber_by_frames)
        self.assertLess(fer_by_frames, min(plain_fer, fer_by_bits))
        simulated = self.json("sim --model m.json --ebn0 3 --frame-errors 3000")["points"][0]
        self.assertAlmostEqual(fer_by_frames / simulated["codeword_fer"], 1, delta=0.04)

    def test_an_overcomplete_matrix_nears_ml(self):
        self.check("rm_32_16:oc --damping --steps 10 --validate-steps 10 --ebn0 3,4", {3: 4.4e-3})

    def test_rrd(self):
        self.check("bch_63_36:cr --rrd 30 --steps 10 --validate-steps 10 --ebn0 4,5", {4: 1.4e-3})


if __name__ == "__main__":
    unittest.main()
