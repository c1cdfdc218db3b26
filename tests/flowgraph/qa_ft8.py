# SPDX-License-Identifier: GPL-3.0-or-later
"""The FT8 receiver block and its example, and the soft values for FSK."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pmt
import yaml
from gnuradio import blocks, gr, gr_unittest, wbp
from scipy import signal

from testing import pdu_source, post, run, running, source, tag, tags_in, unread, wait_until
from testing_examples import example, qt_application, run_python
from testing_ft8 import DEMO, slot_of

RATE = 4000
TEXTS = ["CQ K1ABC FN42", "K1ABC W9XYZ -11"]


def messages_of(audio, timing, tags=(), max_items=10**7, low_hz=950, **settings):
    top, store = gr.top_block(), blocks.message_debug()
    receiver = wbp.ft8_receiver(RATE, timing, low_hz, high_hz=1050, **settings)
    samples = source(audio, tags)
    samples.set_min_output_buffer(4 * len(audio))  # so that all can arrive in one call
    top.connect(samples, receiver)
    top.msg_connect(receiver, "out", store, "store")
    top.run(max_items)
    pdus = map(store.get_message, range(store.num_messages()))
    return [dict(pmt.to_python(pmt.car(pdu)),
                 text=bytes(pmt.u8vector_elements(pmt.cdr(pdu))).decode()) for pdu in pdus]


class qa_ft8(gr_unittest.TestCase):
    def test_a_recording_loses_no_slot_nor_its_short_last_one(self):
        audio = np.tile(np.concatenate([slot_of(text, RATE) for text in TEXTS]), 4)[:-RATE]
        heard = messages_of(audio, wbp.slot_timing.start)
        self.assertEqual([(each["slot_time"], each["text"]) for each in heard],
                         list(zip(range(0, 120, 15), TEXTS * 4)))
        for key, value, delta in (("snr_db", -10, 1), ("time_offset", 0.2, 0.005),
                                  ("frequency", 1000, 0.1), ("confidence", 1, 0.001)):
            self.assertAlmostEqual(heard[-1][key], value, delta=delta)

    def test_time_tags_place_the_slots_and_bad_ones_are_ignored(self):
        first, second = (slot_of(text, RATE) for text in TEXTS)
        audio = np.concatenate([second, first[RATE // 4:], second[:777], second])
        tags = [tag(15 * RATE, "rx_time"), tag(len(audio) - 15 * RATE, "rx_time", 1.8e9 + 60),
                *(tag(20 * RATE, "rx_time", bad) for bad in ("noon", np.nan, 1e300, (1, "x")))]
        tags[0].value = pmt.make_tuple(pmt.from_uint64(1800000000), pmt.from_double(0.25))
        for max_items in (10**7, 100):
            heard = messages_of(audio, wbp.slot_timing.tag, tags, max_items)
            self.assertEqual([(each["slot_time"] - 1.8e9, each["text"],
                               round(each["time_offset"], 2)) for each in heard],
                             [(0, TEXTS[0], 0.2), (60, TEXTS[1], 0.2)])

    def test_the_stations_place_the_slots_where_no_tag_does(self):
        audio = np.concatenate([slot_of(text, RATE) for text in TEXTS])[10 * RATE:]
        for timing, tags in ((wbp.slot_timing.find, []), (wbp.slot_timing.tag, []),
                             (wbp.slot_timing.tag, [tag(0, "rx_time", 0.0)])):
            self.assertEqual([(each["slot_time"], each["text"])
                              for each in messages_of(audio, timing, tags)], [(15, TEXTS[1])])

    def test_a_missing_tag_gets_one_warning(self):
        program = ("from gnuradio import blocks, gr, wbp; top = gr.top_block(); "
                   "top.connect(blocks.vector_source_f([0] * 200000), "
                   "wbp.ft8_receiver(4000, wbp.slot_timing.tag)); top.run()")
        done = subprocess.run([sys.executable, "-c", program], text=True, check=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(done.stdout.count("USRP's Sync"), 1)

    def test_ft4_below_the_carrier_of_complex_input(self):
        tones = np.array(list("00132103311233031311022211311130221023122331233121020312120023303"
                              "2123101212323023000120100233321133032010"), int)  # from ft4code
        hz = np.repeat(tones / 0.048 - 700, RATE * 48 // 1000)
        samples = np.random.default_rng(1).normal(0, 2, (RATE * 15 // 2, 2)) @ [1, 1j]
        samples[RATE // 2:][:len(hz)] += np.exp(2j * np.pi * np.cumsum(hz) / RATE)
        heard = messages_of(np.tile(samples, 2).astype("c8"), wbp.slot_timing.start, low_hz=-900,
                            mode=wbp.ft_mode.ft4, iq=True)
        self.assertEqual([(each["slot_time"], round(each["frequency"]), each["text"])
                          for each in heard], [(0, -700, TEXTS[0]), (7.5, -700, TEXTS[0])])

    def test_the_clock_places_the_slots(self):
        """Stations start every 3 s, so one is on time whenever this runs."""
        audio = np.random.default_rng(1).normal(0, 1, 30 * RATE)
        for i in range(5):
            audio[3 * i * RATE:][:15 * RATE] += DEMO["signal"](
                DEMO["message_bits"](TEXTS[0]), -5, 0, 500 + 100 * i, RATE)
        before = time.time()
        heard = messages_of(audio.astype("f4"), wbp.slot_timing.clock, low_hz=450)[0]
        began = heard["slot_time"] + heard["time_offset"] - 3 * (heard["frequency"] - 500) / 100
        # The samples count as having taken their 30 s to arrive.
        self.assertTrue(before - 0.1 < began + 30 < time.time() + 0.1, began - before)

    def test_nothing_is_published_once_it_has_stopped(self):
        """It stops late in a slot, where a pause in live audio would bring a preview."""
        def waiting_receiver():
            top, store = gr.top_block(), blocks.message_debug()
            live, receiver = pdu_source(), wbp.ft8_receiver(RATE, wbp.slot_timing.find, 950, 1050)
            top.connect(live, receiver)
            top.msg_connect(receiver, "out", store, "store")
            for second in slot_of(TEXTS[0], RATE).reshape(15, RATE)[:14]:
                post(live, second)
            return top, receiver, store

        top, receiver, store = waiting_receiver()
        with running(top):
            wait_until(lambda: receiver.nitems_read(0) >= 14 * RATE - 1)
        unread(store, "store")
        # Others that run on show that a preview has had its time.
        for _ in range(2):
            other, _, heard = waiting_receiver()
            with running(other):
                wait_until(heard.num_messages)
        self.assertEqual(len(unread(store, "store")), 0)

    def test_the_saved_plans_of_gnu_radios_fft_still_load(self):
        start = "from gnuradio import fft, wbp; "
        with tempfile.TemporaryDirectory() as folder:
            for first in ("", "wbp.ft8_receiver(4000); "):
                run_python(folder, "-c", start + first + "fft.fft_vcc(64, True, [])")

    def test_bad_settings_are_refused(self):
        for cause, settings in (("sample rate", dict(sample_rate=np.nan)),
                                ("lowest", dict(low_hz=5000)),
                                ("not of the code ft8", dict(model=wbp.model("pocsag")))):
            with self.assertRaisesRegex(ValueError, cause):
                wbp.ft8_receiver(**{"sample_rate": RATE, **settings})

    def test_the_example_lists_every_station_of_its_demo(self):
        qt_application()
        top = example("ft8_receiver")(file="examples/ft8_demo.flac")
        top.throttle.set_sample_rate(1e6)
        top.start()
        wait_until(lambda: len(top.lines.waiting) >= len(DEMO["STATIONS"]))
        top.stop()
        top.wait()
        for line, (text, *_) in zip(top.lines.waiting, DEMO["STATIONS"]):
            self.assertRegex(line, f"^000000.* Hz  {text}$")

    def test_the_examples_radio_takes_the_upper_sideband(self):
        """A file stands in for the radio, with another station on the lower sideband."""
        upper, lower = (signal.resample(signal.hilbert(slot_of(text, RATE)), 15 * 240000)
                        for text in TEXTS)
        samples = (upper + lower.conj()) * np.tile(np.exp(2j * np.pi * np.arange(12) / 12), 300000)
        flowgraph = yaml.safe_load(Path("examples/ft8_receiver.grc").read_text())
        parts = {block["name"]: block for block in flowgraph["blocks"]}
        for name in ("recording", "throttle", "radio", "upper_sideband", "to_audio"):
            states = parts[name]["states"]
            states["state"] = "enabled" if states["state"] == "disabled" else "disabled"
        with tempfile.TemporaryDirectory() as folder:
            samples.astype("c8").tofile(f"{folder}/radio")
            parts["radio"].update(id="blocks_file_source",
                                  parameters=dict(file=f"{folder}/radio", repeat="False"))
            Path(folder, "ft8_receiver.grc").write_text(yaml.safe_dump(flowgraph))
            qt_application()
            top = example("ft8_receiver", folder)()
            top.start()
            top.wait()
        self.assertEqual(list(top.lines.waiting), [f"000000 -10 dB  0.2 s 1000 Hz  {TEXTS[0]}"])


class qa_fsk_llr(gr_unittest.TestCase):
    TONE_MAP, ESN0 = [0, 1, 3, 2, 5, 6, 4, 7], 10**0.7

    def magnitudes(self, symbols):
        random = np.random.default_rng(1)
        noise = random.normal(0, 0.5**0.5, (symbols, 8, 2)) @ [1, 1j]
        return abs(noise + self.ESN0**0.5 * np.eye(8)[random.integers(0, 8, symbols)])

    def test_llrs_equal_the_closed_form_at_any_gain(self):
        sizes = self.magnitudes(4000)
        odds = np.i0(2 * self.ESN0**0.5 * sizes)[:, self.TONE_MAP]
        bits = np.arange(8)[:, None] >> [2, 1, 0] & 1
        exact = np.log(odds @ bits / (odds @ (1 - bits))).ravel()
        for gain, max_items in ((1e-20, 10**7), (1e20, 7)):
            llrs, end = run((gain * sizes).ravel().astype("f4"),
                            wbp.fsk_llr_ff(8, 7, self.TONE_MAP, window=2000), dtype="f4",
                            tags=[tag(80, "a"), tag(87, "a")], max_items=max_items)
            np.testing.assert_allclose(llrs[6000:], exact[6000:], rtol=0.04, atol=0.04)
            self.assertEqual(tags_in(end, "a"), [(30, True)] * 2)

    def test_bad_values_are_erased_and_soon_forgotten(self):
        sizes = self.magnitudes(600).astype("f4")
        clean = run(sizes.ravel(), wbp.fsk_llr_ff(8, window=20), dtype="f4")[0]
        sizes[:3], sizes[50, 1], sizes[51, 2], sizes[52, 3] = 0, np.nan, np.inf, 3e38
        llrs = run(sizes.ravel(), wbp.fsk_llr_ff(8, window=20), dtype="f4")[0]
        self.assertFalse(llrs[:9].any() or llrs[150:156].any())
        self.assertTrue(np.isfinite(llrs).all())
        np.testing.assert_allclose(llrs[-300:], clean[-300:], rtol=1e-3, atol=1e-3)

    def test_bad_settings_are_refused(self):
        for cause, settings in (("power of two", (6,)), ("tones", (512,)), ("SNR", (4, np.nan)),
                                ("tone map", (4, 6, [0, 1, 1, 2])), ("tone map", (4, 6, [1, 0]))):
            self.assertRaisesRegex(ValueError, cause, wbp.fsk_llr_ff, *settings)


if __name__ == "__main__":
    gr_unittest.main()
