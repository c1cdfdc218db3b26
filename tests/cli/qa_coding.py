# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_wbp encode and decode."""

import csv
import io
import resource
import signal
import subprocess
import unittest

import numpy as np

from harness import BIN, CommandTest, words_of

POCSAG_SYNC = np.array([int(bit) for bit in f"{0x7CD215D8:032b}"], np.uint8)
PIPED = "-i - -o -"


def llrs_of(bits):
    return (8.0 * bits - 4).astype(np.float32)


class Coding(CommandTest):
    def noisy_frames(self, frames):
        """BCH(63,36) at about 5 dB."""
        random = np.random.default_rng(1)
        messages = random.integers(0, 2, (frames, 36), np.uint8)
        words = self.output("encode --code bch_63_36", PIPED, input=messages.tobytes())
        signs = 2.0 * np.frombuffer(words, np.uint8) - 1
        return messages, (7 * signs + random.normal(0, 14 ** 0.5, signs.size)).astype(np.float32)

    def test_a_known_word_in_both_directions_and_signs(self):
        message, word = POCSAG_SYNC[:21].tobytes(), POCSAG_SYNC.tobytes()
        self.assertEqual(self.output("encode --code pocsag", PIPED, input=message), word)
        llrs = llrs_of(POCSAG_SYNC)
        llrs[[2, 9]] = -0.2 * llrs[2], np.nan
        for sign, switch in ((1, ""), (-1, "--positive-is-zero")):
            def decoded(kind):
                return self.output("decode --code pocsag", PIPED, switch, "--output", kind,
                                   input=(sign * llrs).tobytes())
            self.assertEqual(decoded("message"), message)
            self.assertEqual(decoded("codeword"), word)
            soft = np.frombuffer(decoded("llr"), np.float32)
            np.testing.assert_array_equal(sign * soft > 0, POCSAG_SYNC)

    def test_noisy_files_with_a_report(self):
        messages, llrs = self.noisy_frames(5000)
        llrs.tofile(self.folder / "llr.f32")

        def decode(options):
            self.run_program("decode --code bch_63_36 -i llr.f32 -o bits --report r.csv", options)
            bits = np.fromfile(self.folder / "bits", np.uint8).reshape(messages.shape)
            rows = list(csv.DictReader(io.StringIO((self.folder / "r.csv").read_text())))
            return (bits != messages).any(axis=1).tolist(), rows

        wrong, rows = decode("")
        self.assertEqual([int(row["frame"]) for row in rows], list(range(5000)))
        self.assertEqual({(row["status"], row["stage"]) for row in rows},
                         {("ok", "channel"), ("ok", "bp"), ("failed", "none")})
        self.assertGreater(sum(wrong), 50)
        self.assertLess(sum(bad and row["status"] == "ok" for bad, row in zip(wrong, rows)), 5)
        self.assertEqual(decode("--threads 3"), (wrong, rows))

        wrong, rows = decode("--effort 2 --min-confidence 0.99")
        self.assertLess(sum(wrong), 3)
        self.assertIn("osd", {row["stage"] for row in rows})
        self.assertEqual({row["status"] for row in rows if float(row["confidence"]) < 0.98},
                         {"failed"})
        rows = decode("--iterations 3 --no-early-stop")[1]
        self.assertEqual({row["iterations"] for row in rows}, {"3"})

    def test_the_snr_reaches_an_adaptive_model(self):
        llrs = self.noisy_frames(20)[1].tobytes()
        decode = f"decode --model bch_63_36_cr_pan {PIPED} --output llr "
        outputs = {self.output(decode + snr, input=llrs) for snr in ("", "--ebn0 -1", "--ebn0 7")}
        self.assertEqual(len(outputs), 3)

    def test_a_partial_frame_is_reported_after_the_whole_ones(self):
        llrs = llrs_of(np.tile(POCSAG_SYNC, 3)).tobytes()
        self.refused(1, "partial frame: 127 bytes of 128", "decode --code pocsag -i - -o bits",
                     input=llrs[:-1])
        self.assertEqual((self.folder / "bits").read_bytes(), 2 * POCSAG_SYNC[:21].tobytes())
        done = self.refused(1, "partial frame", "encode --code pocsag", PIPED, input=bytes(22))
        self.assertEqual(done.stdout, bytes(32))
        self.assertEqual(self.output("decode --code pocsag", PIPED), b"")

    def test_a_failure_keeps_the_existing_file(self):
        kept = self.folder / "kept"
        kept.write_bytes(b"precious")
        encode = "encode --code bch_15_7 -i - -o kept"
        self.refused(1, "byte 7 is 49", encode, input=bytes(7) + b"1010101")
        self.refused(1, "kept", encode, input=bytes(7000),
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        process = self.start([BIN / "gr_wbp", *words_of(encode)], stdin=subprocess.PIPE)
        self.wait_until(lambda: len(list(self.folder.iterdir())) == 2)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 130)
        self.assertEqual(list(self.folder.iterdir()), [kept])
        self.assertEqual(kept.read_bytes(), b"precious")

    def test_pipes_stream_at_once_and_in_constant_memory(self):
        message = POCSAG_SYNC[:21].tobytes()
        for command, frame, answer in (("decode", llrs_of(POCSAG_SYNC).tobytes(), message),
                                       ("encode", message, POCSAG_SYNC.tobytes())):
            process = self.start([BIN / "gr_wbp", *words_of(command, "--code pocsag", PIPED)],
                                 stdin=subprocess.PIPE)

            def exchange(sent, frames):
                process.stdin.write(sent)
                process.stdin.flush()
                self.assertEqual(process.stdout.read(frames * len(answer)), frames * answer)
                with open(f"/proc/{process.pid}/statm") as memory:
                    return int(memory.read().split()[1]) * resource.getpagesize()

            exchange(frame + frame[:5], 1)
            before = exchange(frame[5:], 1)
            after = [exchange(400 * frame, 400) for _ in range(1000)][-1]
            self.assertLess(after - before, 2e6)


if __name__ == "__main__":
    unittest.main()
