# SPDX-License-Identifier: GPL-3.0-or-later
"""The standards' codes on the soft values that receivers really give."""

import json
import pathlib
import signal
import tempfile
import warnings

import numpy as np
from gnuradio import gr_unittest, wbp

from sweep import LIMIT_DB, sweep


def send(model, frames, esn0_db, seed=1):
    random = np.random.default_rng(seed)
    sent = random.integers(0, 2, (frames, model.k))
    mean = 4 * 10 ** (esn0_db / 10)
    return sent, np.float32(random.normal(mean * (2. * wbp.encode(model, sent) - 1),
                                          (2 * mean) ** .5))


def lost(model, sent, llrs):
    return (wbp.decode(model, llrs) != sent).any(1).sum()


def sum_product(model):
    return wbp.model_from_weights(model, schedule="layered", iterations=48)


def lost_by_iterative_receiver(model, esn0_db, rounds):
    """On 8PSK in natural order, whose demapper gains much from the decoder's feedback."""
    random, frames, n0 = np.random.default_rng(1), 150, 10 ** (-esn0_db / 10)
    words = wbp.encode(model, random.integers(0, 2, (frames, model.k)))
    order = random.permutation(model.n)
    labels, points = np.arange(8)[:, None] >> np.arange(3) & 1, np.exp(np.arange(8) * np.pi / 4j)
    received = points[words[:, order].reshape(-1, 3) @ [1, 2, 4]]
    received += random.normal(0, (n0 / 2) ** .5, (len(received), 2)) @ [1, 1j]
    known = np.zeros((len(received), 3))
    for _ in range(rounds):
        likely = np.exp(known @ labels.T - abs(received[:, None] - points) ** 2 / n0)
        llrs = np.log(likely @ labels / (likely @ (1 - labels))) - known
        llrs = llrs.reshape(frames, -1)[:, np.argsort(order)]
        output = wbp.decode(model, llrs, output=wbp.output_kind.llr)
        known = np.clip(output - llrs, -20, 20)[:, order].reshape(-1, 3)
    return ((output > 0) != words).any(1).sum()


class AnyInput(gr_unittest.TestCase):
    def test_random_codes_links_and_forms_are_near_sum_product(self):
        for description, loss_db in sweep(20, seed=2, longest=17000):
            self.assertLessEqual(loss_db, LIMIT_DB, description)

    def test_later_versions_and_soft_buffers_are_near_sum_product(self):
        for name, esn0_db, unsent in (("nr_ldpc_10000_4224,rv=1", -1, 0),
                                      ("nr_ldpc_3168_1056,bg=1", 0.1, 1584)):
            model = wbp.model(name)
            (sent, true), (_, stronger) = (send(model, 60, esn0_db + db) for db in (0, LIMIT_DB))
            true[:, model.n - unsent:] = stronger[:, model.n - unsent:] = 0
            allowed = lost(sum_product(model), sent, true)
            self.assertTrue(0 < allowed < 30)
            for gain in 0.003, 7:
                self.assertLessEqual(lost(model, sent, gain * stronger), allowed, name)

    def test_the_size_of_a_known_bit_makes_no_difference(self):
        model, counts = wbp.model("wifi_1944_1620"), []
        sent, llrs = send(model, 300, 1.6)
        for size in 30, 127, 1e4, np.inf:
            llrs[:, 1134:1620] = np.where(sent[:, 1134:], size, -size)
            counts.append(lost(model, sent, llrs))
        self.assertTrue(10 < min(counts) and max(counts) < 1.15 * min(counts), counts)

    def test_a_model_without_a_frame_pan_holds_on_zeros_too(self):
        model = wbp.model_from_weights(
            "nr_ldpc_3168_1056,bg=1", rule="soft-min", schedule="layered", iterations=48, w_ch=1.1,
            w_msg=0.88, message_bits=8, gain_control=True, soft_min=(0.2, 3.75, 0.4))
        sent, llrs = send(model, 50, 1)
        llrs[:, 1584:] = 0
        self.assertEqual(lost(model, sent, llrs), 0)

    def test_transmissions_lie_end_to_end_and_decode_as_one(self):
        for versions in ((0, 2), (0, 0), (3, 1, 0)):
            name = "nr_ldpc_1500_1200,qm=4,rv="
            both = wbp.model(name + "+".join(map(str, versions)))
            sent, llrs = send(both, 20, 0.5)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # that some cannot be decoded alone
                words = [wbp.encode(wbp.model(f"{name}{each}"), sent) for each in versions]
            np.testing.assert_array_equal(wbp.encode(both, sent), np.hstack(words))
            self.assertEqual(lost(both, sent, llrs), 0, versions)

    def test_an_iterative_receiver_gains_as_with_sum_product(self):
        for name, esn0_db in ("wifi_648_324", 6), ("nr_ldpc_1200_600", 6):
            model = wbp.model(name)
            allowed = lost_by_iterative_receiver(sum_product(model), esn0_db - 0.1, 4)
            self.assertLess(allowed, 0.7 * lost_by_iterative_receiver(model, esn0_db, 1))
            self.assertLessEqual(lost_by_iterative_receiver(model, esn0_db, 4), allowed, name)

    def test_what_is_added_to_a_strong_value_does_not_oppose_it(self):
        model = wbp.model("wifi_1944_972")
        _, llrs = send(model, 10, 0)
        llrs[:, :100] = 200 * (2. * wbp.decode(model, llrs)[:, :100] - 1)
        added = wbp.decode(model, llrs, output=wbp.output_kind.llr) - llrs
        self.assertGreater((added * np.sign(llrs))[:, :100].min(), -5)

    def test_signals_are_heeded_within_a_long_call(self):
        model, handled = wbp.model("nr_polar_256_128"), []
        noise = np.random.default_rng(1).standard_normal((40, model.n))
        signal.signal(signal.SIGALRM, lambda *_: handled.append(True))
        signal.setitimer(signal.ITIMER_REAL, 5e-3, 5e-3)
        wbp.decode(model, noise)
        signal.setitimer(signal.ITIMER_REAL, 0)
        self.assertGreater(len(handled), 2)

    def test_the_frame_pan_survives_weights_and_files(self):
        model = wbp.model("wifi_1296_648")
        _, llrs = send(model, 5, -1.5)
        copy = wbp.model_from_weights(model, **wbp.weights(model))
        self.assertEqual(wbp.weights(copy)["frame_pan"], wbp.weights(model)["frame_pan"])
        with tempfile.NamedTemporaryFile(suffix=".json") as file:
            copy.save(file.name)
            self.assertEqual(json.loads(pathlib.Path(file.name).read_text())["version"], 4)
            outputs = [wbp.decode(each, llrs, output=wbp.output_kind.llr)
                       for each in (model, wbp.model(file.name))]
        np.testing.assert_array_equal(*outputs)
        for change, cause in (dict(frame_pan=[1.0]), "numbers"), (dict(gain_control=False), "gain"):
            with self.assertRaisesRegex(ValueError, cause):
                wbp.model_from_weights(model, **{**wbp.weights(model), **change})


if __name__ == "__main__":
    gr_unittest.run(AnyInput)
