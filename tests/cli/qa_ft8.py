# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_wbp ft8."""

import json
import os
import re
import select
import struct
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np

from harness import CommandTest
from testing_ft8 import DEMO, slot_of

DEMO_FILE = Path("examples/ft8_demo.flac").resolve()
FIELD = Path("tests/data/field").resolve()
NARROW = "--low 950 --high 1050"
TEXT, REPLY = "CQ K1ABC FN42", "K1ABC W9XYZ -11"


def unfinished(wav):
    return wav[:4] + struct.pack("<I", 36) + wav[8:40] + bytes(4) + wav[44:]


class qa_ft8(CommandTest):
    def write(self, name, audio, rate, kind="i2"):
        """A WAV file, with a channel for each column."""
        audio = audio.reshape(len(audio), 1) if audio.ndim == 1 else audio
        samples = {"u1": audio * 127 + 128, "i2": audio * 2**15, "i4": audio * 2**31}
        data = samples.get(kind, audio).astype(kind).tobytes()
        size, channels = int(kind[1]), audio.shape[1]
        (self.folder / name).write_bytes(struct.pack(
            "<4sI4s4sIHHIIHH4sI", b"RIFF", 36 + len(data), b"WAVE", b"fmt ", 16,
            3 if kind[0] == "f" else 1, channels, rate, rate * channels * size, channels * size,
            8 * size, b"data", len(data)) + data)
        return name

    def heard(self, *parts, **options):
        return list(map(json.loads, self.output("ft8 --json", *parts, **options).splitlines()))

    def test_the_demo_gives_its_stations(self):
        heard = self.heard(DEMO_FILE)
        self.assertEqual([each["text"] for each in heard], [each[0] for each in DEMO["STATIONS"]])
        for each, (_, snr_db, offset, hz) in zip(heard, DEMO["STATIONS"]):
            self.assertAlmostEqual(each["snr_db"], snr_db, delta=1.5)
            self.assertAlmostEqual(each["time_offset"], offset, delta=0.01)
            self.assertAlmostEqual(each["frequency"], hz, delta=0.2)

    def test_any_rate_and_format_gives_the_line_of_jt9(self):
        names = [self.write(f"{rate}.wav", slot_of(TEXT, rate), rate, kind) for rate, kind in
                 ((8000, "u1"), (11025, "i4"), (12000, "f8"), (44100, "i2"), (48000, "f4"))]
        self.assertEqual(self.output("ft8", names, NARROW).decode(),
                         f"000000 -10  0.2 1000 ~  {TEXT}\n" * 5)

    def test_slots_count_from_the_name_and_the_offset(self):
        audio = np.concatenate([slot_of(text, 4000) for text in (TEXT, TEXT, REPLY)])
        names = [self.write(name, audio[10 * 4000:-4000], 4000)
                 for name in ("260101_235930.wav", "260101_235940.wav")]
        self.assertEqual([(each["time"], each["text"]) for each in
                          self.heard(names, "--offset 10", NARROW)],
                         [("235945", TEXT), ("000000", REPLY)] * 2)

    def test_a_name_or_else_the_stations_place_the_slots(self):
        audio = np.concatenate([slot_of(text, 4000) for text in (TEXT, REPLY)])[10 * 4000:]
        for name, time_of_reply, found in (("260101_120010.wav", "120015", False),
                                           ("20260101T120010Z_14074000_usb.wav", "120015", False),
                                           ("260101_120000.wav", "120015", True),
                                           ("any.wav", "000015", True)):
            done = self.run_program("ft8", self.write(name, audio, 4000), NARROW)
            self.assertRegex(done.stdout.decode(), f"^{time_of_reply} .*{REPLY}\n$")
            self.assertEqual(b"a slot starts at 5.2 s" in done.stderr, found)

    def test_the_time_is_found_in_the_names_of_recorders(self):
        times = {"230412_0930": "093000", "20261224120015": "120015", "261224120015": "120015",
                 "202612241201": "120100", "20261224_1201_14074": "120100",
                 "2026-12-24T12:00:15Z": "120015", "rx1 2026-12-24 12-00-15": "120015",
                 "230412_120115_1407": "120115", "230412_1407_120115": "120115",
                 "120015_0001": "120015", "1703121015": "000000", "20261224_7074": "000000"}
        audio = slot_of(TEXT, 4000)
        names = [self.write(f"{stem}.wav", audio, 4000) for stem in times]
        self.assertEqual({each["file"][:-4]: each["time"] for each in self.heard(names, NARROW)},
                         times)

    def test_a_station_that_is_off_time_keeps_its_offset_and_its_slot(self):
        for offset, slots in ((-2.3, 1), (3.4, 1), (1.8, 2)):
            name = self.write("_120015.wav", np.tile(slot_of(TEXT, 4000, offset), slots), 4000)
            self.assertEqual([(each["time"], round(each["time_offset"], 1))
                              for each in self.heard(name, NARROW)],
                             [("120015", offset), ("120030", offset)][:slots])

    def test_audio_is_read_to_its_end_whatever_its_header_says(self):
        wav = (self.folder / self.write("a.wav", slot_of(TEXT, 4000), 4000)).read_bytes()
        samples = np.frombuffer(wav[44:], "u1").reshape(-1, 2)
        wide = np.c_[0 * samples[:, 0], samples].tobytes()
        rf64 = struct.pack("<4si4s4sI3QI4sIHHIIHH4si", b"RF64", -1, b"WAVE", b"ds64", 28,
                           72 + len(wide), len(wide), len(samples), 0, b"fmt ", 16, 1, 1, 4000,
                           12000, 3, 24, b"data", -1) + wide
        for content in (wav, unfinished(wav), rf64,
                        *(wav[:40] + struct.pack("<I", length) + wav[44:]
                          for length in (1000, 40000, 0x7FFFF000))):
            (self.folder / "b.wav").write_bytes(content)
            heard = self.heard("- b.wav", NARROW, input=content)
            self.assertEqual([each["text"] for each in heard], [TEXT] * 2)

    def test_bare_samples_and_iq(self):
        audio = slot_of(TEXT, 4000)
        for kind, samples in (("f32", audio), ("s16", (audio * 2**15).astype("i2"))):
            self.assertEqual(self.heard("--rate 4000 --raw", kind, NARROW,
                                        input=samples.tobytes())[0]["text"], TEXT)
        done = self.run_program("ft8", FIELD / "ft8_iq.wav")
        self.assertIn(b"add --iq", done.stderr)
        self.assertEqual([round(each["frequency"])
                          for each in self.heard("--iq", FIELD / "ft8_iq.wav")], [-800, 400])
        self.refused(1, "need 2 channels", "ft8 --iq", DEMO_FILE)
        self.refused(2, "go together", "ft8 --raw s16")

    def test_a_live_slot_is_printed_before_it_ends_and_only_once(self):
        audio = slot_of(TEXT, 4000).tobytes()
        command = [f"{os.environ['WBP_BIN']}/gr_wbp", "ft8", "--raw=f32", "--rate=4000"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as live:
            live.stdin.write(audio[:-16000])
            live.stdin.flush()
            self.assertTrue(select.select([live.stdout], [], [], 60)[0])
            self.assertIn(TEXT, live.stdout.readline().decode())
            self.assertEqual(live.communicate(audio[-16000:])[0], b"")

    def test_the_clock_names_the_slots(self):
        """Stations start every 3 s, so one is on time whenever this runs."""
        audio = np.random.default_rng(1).normal(0, 1, 30 * 4000)
        for i in range(5):
            audio[3 * i * 4000:][:15 * 4000] += DEMO["signal"](
                DEMO["message_bits"](TEXT), -5, 0, 500 + 100 * i, 4000)
        before = time.time()
        heard = self.heard("--clock --raw f32 --rate 4000", input=audio.astype("f4").tobytes())[0]
        began = heard["slot_time"] + heard["time_offset"] - 3 * (heard["frequency"] - 500) / 100
        self.assertTrue(before - 0.2 < began < time.time(), began - before)

    def test_jt9s_command_lines_give_its_output(self):
        name = self.write("openwebrx-audiochopper-139-260101_120015.wav", slot_of(TEXT, 12000),
                          12000)
        for options in ("--ft8 -d 3", "-8 -d1 -p 15 -a . -w 1 -L 200 --highest 3000 -c K1ABC"):
            self.assertEqual(self.output(options, name, program="gr_wbp_jt9").decode(),
                             f"120015 -10  0.2 1000 ~  {TEXT:40}\n"
                             "<DecodeFinished>   0   1        0\n")
        for options in ("--jt65 -d 3", "--fst4 -p 60", "-d 3"):
            self.refused(2, "use jt9", options, name, program="gr_wbp_jt9")
        self.refused(1, "missing.wav: cannot be read", "--ft4 missing.wav", program="gr_wbp_jt9")

    def test_jt9s_later_options_and_repeats_are_taken(self):
        name = self.write("260101_1200.wav", slot_of(TEXT, 4000), 4000)
        line = f"120000 -10  0.2 1000 ~  {TEXT:40}\n"
        for options in ("-8 -M -C 3 -U -R 3 -N 0 -E 3 -D 3 -Z -r .", "-8 -8 -d 1 -d 3 -T -T",
                        "--ft8 --multithreadft8 --MTft8-cycles 2", "--jt65 -5 --ft8",
                        "-8 -L 1020 -L 950"):
            self.assertEqual(self.output("-H 3000", options, "-H 1050", name,
                                         program="gr_wbp_jt9").decode(),
                             line + "<DecodeFinished>   0   1        0\n")
        for options in ("-8 -q", "--quiet --ft8", "-q8"):
            self.assertEqual(self.output(options, name, name, program="gr_wbp_jt9").decode(),
                             2 * line)
        for options in ("-8 --jt65", "-Y", "--qra64"):
            self.refused(2, "use jt9", options, name, program="gr_wbp_jt9")

    def test_the_guides_wrapper_takes_ft8_and_ft4_and_no_other_mode(self):
        script = re.search(r"(?s)#!/bin/sh.*?(?=```)", Path("docs/guide/ft8.md").read_text())[0]
        script = script.replace("gr_wbp_jt9", "echo ours").replace("/usr/bin/jt9", "echo theirs")
        for whose, lines in (("ours", ("--ft8", "-d 3 --ft4", "-8", "-p 7.5 -5", "-8q", "-M8")),
                             ("theirs", ("--jt65 -d 3", "-7 -p 15", "-9 -d5", "--fst4 -f 800"))):
            for words in lines:
                self.assertEqual(subprocess.check_output(
                    ["sh", "-c", script, "jt9", *words.split(), "a -8 .wav"], text=True),
                    f"{whose} {words} a -8 .wav\n")

    def test_channels_are_mixed_or_chosen(self):
        name = self.write("two.wav", np.c_[slot_of(TEXT, 4000, hz=960),
                                           slot_of(REPLY, 4000, hz=1040, seed=2)], 4000)
        for option, texts in (("", [TEXT, REPLY]), ("--channel 2", [REPLY]),
                              ("--channel 1 --plain-bp", [TEXT])):
            self.assertEqual([each["text"] for each in self.heard(name, option, NARROW)], texts)
        self.refused(1, "two.wav: there is no channel 3", "ft8 two.wav --channel 3")

    def test_a_hash_is_read_by_the_callsigns_of_earlier_files(self):
        known = Path("tests/data/ft8_messages.txt").read_text().splitlines()
        word = next(line.split()[0] for line in known if line.endswith(" PJ4/K1ABC <W9XYZ>"))
        hashed = 0.1 * DEMO["signal"](f"{int(word, 16):0176b}"[:77], 0, 0, 1000, 4000)
        names = self.write("a.wav", hashed, 4000), self.write("b.wav", slot_of(REPLY, 4000), 4000)
        self.assertEqual([each["text"] for each in self.heard(*names, names[0], NARROW)],
                         ["PJ4/K1ABC <...>", REPLY, "PJ4/K1ABC <W9XYZ>"])

    def test_silence_clipping_nan_and_short_files_give_no_false_message(self):
        slot = slot_of(TEXT, 8000)
        cases = [0 * slot, np.nan * slot, slot[:0], slot[:40000], np.sign(slot)]
        names = [self.write(f"{i}.wav", audio, 8000, "f4") for i, audio in enumerate(cases)]
        self.assertEqual([(each["file"], each["text"]) for each in self.heard(names)],
                         [("4.wav", TEXT)])

    def test_a_bad_file_is_named_and_the_others_are_read(self):
        (self.folder / "notes.wav").write_text("not audio\n" * 20)
        (self.folder / "cut.flac").write_bytes(DEMO_FILE.read_bytes()[:-9000])
        good = self.write("good.wav", slot_of(TEXT, 4000), 4000)
        for name, cause in (("notes.wav", "this is not WAV or FLAC"), (".", "this is a folder"),
                            ("missing.wav", "cannot be read"), ("cut.flac", "damaged after"),
                            (self.write("slow.wav", np.zeros(9), 300), "the sample rate is 300")):
            done = self.refused(1, f"{name}: {cause}", "ft8", name, good, NARROW)
            self.assertIn(TEXT, done.stdout.decode())
        self.refused(2, "at least one audio file", "ft8")
        self.refused(2, "lowest frequency", "ft8 good.wav --low 4500")
        self.refused(1, "not of the code ft8", "ft8 good.wav --model pocsag")


if __name__ == "__main__":
    unittest.main()
