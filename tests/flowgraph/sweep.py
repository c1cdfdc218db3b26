# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets the recommended model, at a random gain, beside layered sum-product on true LLRs, for
random standards' codes, links and forms of soft values. It shares no code with the trainer's
mixture."""

import argparse
import sys
import warnings

import numpy as np
from gnuradio import wbp

LIMIT_DB = 0.2
BROKEN_DB = 6
STEPS_DB = (0, 0.05, 0.1, 0.15, LIMIT_DB, 0.3, 0.5, 1, 2)
WIFI = [f"wifi_{n}_{n * k // 12}" for n in (648, 1296, 1944) for k in (6, 8, 9, 10)]
DVB_SHORT = [f"dvbs2_16200_{k}" for k in (3240, 5400, 6480, 7200, 9720, 10800, 11880, 12600,
                                          13320, 14400)] + ["dvbt2_16200_9720"]
DVB_NORMAL = [f"dvbs2_64800_{k}" for k in (16200, 21600, 25920, 32400, 38880, 43200, 48600, 51840,
                                           54000, 57600, 58320)] + ["dvbt2_64800_43200"]
CCSDS = [f"ccsds_{k + k // part}_{k}" for k in (1024, 4096) for part in (1, 2, 4)] + [
    "ccsds_8160_7136", "ccsds_32768_16384", "ccsds_20480_16384"]


def nr_name(random, bits):
    k, rate = int(40 * (8448 / 40) ** random.random()), random.uniform(0.17, 0.92)
    qm = max(bits, 1) if bits % 2 == 0 else 1
    graph = 1 if k > 3840 else random.choice([0, 0, 0, 1, 2])
    versions = random.choice(["0"] * 6 + ["1", "2", "3", "0+2", "0+3", "0+2+3"])
    return (f"nr_ldpc_{(int(k / rate) // qm + 1) * qm}_{k},qm={qm},rv={versions}"
            + (f",bg={graph}" if graph else ""))


def axis_llrs(words, bits, n0, noise):
    """Exact LLRs of square QAM as in 3GPP TS 38.211, 5.1. `n0` may differ for each symbol."""
    half = bits // 2
    labels = (np.arange(2 ** half)[:, None] >> np.arange(half) & 1).astype(np.float32)
    levels = np.ones(len(labels), np.float32)
    for i in range(half - 1, 0, -1):
        levels = 2 ** (half - i) - (1 - 2 * labels[:, i]) * levels
    levels *= (1 - 2 * labels[:, 0]) / np.sqrt(2 * np.mean(levels ** 2))
    sent = levels[words.reshape(-1, half, 2).swapaxes(1, 2) @ (1 << np.arange(half))]
    metrics = -((sent + noise * np.sqrt(n0 / 2))[..., None] - levels) ** 2 / n0[..., None]
    return of_metrics(metrics, labels).swapaxes(1, 2).ravel()


def psk8_llrs(words, n0, noise):
    gray = np.arange(8) ^ np.arange(8) >> 1
    labels = (gray[:, None] >> np.arange(3) & 1).astype(np.float32)
    angles = np.float32(np.pi / 4 * np.arange(8))
    points = np.stack([np.cos(angles), np.sin(angles)])
    received = points.T[np.argsort(gray)[words.reshape(-1, 3) @ [1, 2, 4]]]
    return of_metrics(2 * (received + noise * np.sqrt(n0 / 2)) @ points / n0, labels).ravel()


def of_metrics(metrics, labels):
    likely = np.exp(np.maximum(metrics - metrics.max(-1, keepdims=True), -80))
    flat = likely.reshape(-1, len(labels))
    return np.log((flat @ labels) / (flat @ (1 - labels))).reshape(*metrics.shape[:-1], -1)


class Draw:
    """A code, a link and a form of soft values. Its noise is the same at every SNR."""

    def __init__(self, random, longest):
        self.random, self.model = random, None
        self.bits = int(random.choice([1, 1, 1, 2, 3, 4, 6, 8]))
        while not self.model or self.model.n > longest:
            family = random.choice(5, p=[0.6, 0.13, 0.12, 0.03, 0.12])
            self.name = (nr_name(random, self.bits) if family == 0
                         else str(random.choice((WIFI, DVB_SHORT, DVB_NORMAL, CCSDS)[family - 1])))
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self.model = wbp.model(self.name)
        self.peer = wbp.model_from_weights(self.model, schedule="layered", iterations=48)
        self.fades = random.random() < 0.25
        self.gain = 10 ** random.uniform(-3, 3)
        self.form = str(random.choice(["clean"] * 3 + ["unsent", "erased", "known", "shortened",
                                                       "coarse", "hard"]))
        self.choose_places()
        self.mark = random.choice([20, 100, 127, np.inf])
        self.converter_bits = 1 if self.form == "hard" else int(random.integers(3, 7))

    def choose_places(self):
        n, k, random = self.model.n, self.model.k, self.random
        count = int((n - k) * random.uniform(0.1, 0.75))
        self.erased = {"unsent": np.arange(n - count, n), "erased": random.permutation(n)[:count],
                       "shortened": n - 1 - random.permutation(n - k)[:count]
                       }.get(self.form, np.arange(0))
        self.free_bits = k
        self.known = np.arange(0)
        if self.form in ("known", "shortened"):
            self.free_bits = int(k * random.uniform(0.15, 0.9))
            # The sent bits that always equal one of the known message bits.
            probe = random.integers(0, 2, (64, k), np.uint8)
            prints = [np.packbits(bits.T.copy(), 1).view(np.uint64).ravel()
                      for bits in (wbp.encode(self.model, probe), probe[:, self.free_bits:])]
            self.known = np.flatnonzero(np.isin(*prints))

    def __str__(self):
        detail = {"known": f" ({len(self.known)}, marked {self.mark})",
                  "shortened": f" ({len(self.known)} marked {self.mark}, {len(self.erased)} zeros)",
                  "coarse": f" ({self.converter_bits} bits)"
                  }.get(self.form, f" ({len(self.erased)})" if len(self.erased) else "")
        return f"{self.name}, {2 ** self.bits} points{', fading' * self.fades}, {self.form}{detail}"

    def messages(self, frames):
        sent = self.random.integers(0, 2, (frames, self.model.k), np.uint8)
        sent[:, self.free_bits:] = 0
        return sent

    def send(self, bits_in_all, least_frames):
        self.sent = self.messages(max(bits_in_all // self.model.n, least_frames))
        words = wbp.encode(self.model, self.sent)
        self.signs = 2 * words.astype(np.float32) - 1
        # Scrambled, as on the air, so that known zeros do not crowd the inner points.
        self.scrambled = self.random.integers(0, 2, -(-words.size // self.bits) * self.bits)
        symbols = len(self.scrambled) // self.bits
        self.noise = self.random.standard_normal((symbols, 1 + (self.bits > 1)), np.float32)
        self.power = np.float32(self.random.exponential(size=(symbols, 1)) if self.fades else [[1]])

    def llrs(self, esn0_db):
        n0 = np.float32(10 ** (-esn0_db / 10)) / np.maximum(self.power, 1e-9)
        if self.bits == 1:
            toward_sent = (4 / n0 + self.noise * np.sqrt(8 / n0)).ravel()
        else:
            toward_sent = (2 * self.scrambled - 1).astype(np.float32) * (
                psk8_llrs(self.scrambled, n0, self.noise) if self.bits == 3
                else axis_llrs(self.scrambled, self.bits, n0, self.noise))
        return toward_sent[:self.signs.size].reshape(self.signs.shape) * self.signs

    def converted(self, llrs, true):
        """Through a converter. Its levels' true LLRs come from counting their errors."""
        top = 2 ** (self.converter_bits - 1)
        levels = np.minimum(abs(llrs) * (top / 2.5 / abs(llrs).mean()), top - 1).astype(int)
        if not true:
            return np.sign(llrs) * np.float32(levels + 0.5)
        wrong = np.bincount(levels.ravel(), 1 / (1 + np.exp(np.minimum(abs(llrs), 80))).ravel())
        right = np.bincount(levels.ravel()) - wrong
        return np.sign(llrs) * np.float32(np.log((right + 1e-30) / (wrong + 1e-30)))[levels]

    def lost(self, esn0_db, by_peer):
        llrs = self.llrs(esn0_db)
        converts = self.form in ("coarse", "hard")
        if converts:
            llrs = self.converted(llrs, by_peer)
        # A mark is only meant as one if it stands above the usual sizes.
        llrs[:, self.erased] = 0
        llrs[:, self.known] = -np.inf if by_peer else -max(self.mark, 2 * abs(llrs).mean())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of the many negative values
            got = wbp.decode(self.peer, llrs) if by_peer else wbp.decode(self.model,
                                                                         llrs * self.gain)
        return int((got != self.sent).any(1).sum())

    def peers_threshold(self):
        """The Es/N0 at which sum-product starts to work, or None."""
        self.send(30000, 3)
        low, high = -16, 40
        while high - low > 0.1:
            middle = (low + high) / 2
            works = self.lost(middle, True) < 0.3 * len(self.sent)
            low, high = (low, middle) if works else (middle, high)
        return high if high < 39 else None

    def is_broken(self, esn0_db):
        """Whether the erasures leave so weak a code that it needs 6 dB more than any could."""
        others = np.union1d(self.erased, self.known)
        llrs = abs(np.delete(self.llrs(esn0_db - BROKEN_DB), others, 1))
        wrong = np.clip(1 / (1 + np.exp(np.minimum(llrs, 80))), 1e-9, 1)
        worth = 1 + wrong * np.log2(wrong) + (1 - wrong) * np.log2(1 - wrong)
        return len(self.erased) > 0 and worth.sum(1).mean() > self.free_bits

    def loss_db(self, esn0_db, bits_in_all):
        """The first step at which ours loses no more frames than sum-product does."""
        self.send(bits_in_all, bits_in_all // 12000)
        step, low, high = 4 / self.free_bits ** 0.5, None, None
        for _ in range(16):
            allowed = self.lost(esn0_db, True)
            if 0.04 <= allowed / len(self.sent) <= 0.35:
                break
            low, high = (esn0_db, high) if allowed > 0.1 * len(self.sent) else (low, esn0_db)
            step *= 1.5
            esn0_db = (low + step if high is None else high - step if low is None
                       else (low + high) / 2)
        return next((db for db in STEPS_DB if self.lost(esn0_db + db, False) <= allowed), np.inf)


def sweep(count, seed, longest=64800):
    """Yields each draw and its loss. Where sum-product cannot decode, or hardly, it draws again."""
    index = 0
    while count > 0:
        draw = Draw(np.random.default_rng([seed, index]), longest)
        index += 1
        esn0_db = draw.peers_threshold()
        if esn0_db is None or draw.is_broken(esn0_db):
            continue
        loss_db = draw.loss_db(esn0_db, 250000)
        if loss_db >= 0.15:  # Few frames can mislead, so many decide.
            loss_db = draw.loss_db(esn0_db, 2500000)
        count -= 1
        yield f"{index - 1}: {draw}, at {esn0_db:.1f} dB", loss_db


def main():
    parser = argparse.ArgumentParser(prog="scripts/dev/sweep BUILD", description=__doc__)
    parser.add_argument("draws", type=int, nargs="?", default=500)
    parser.add_argument("seed", type=int, nargs="?", default=1)
    options, losses = parser.parse_args(), []
    for description, loss_db in sweep(options.draws, options.seed):
        losses.append(loss_db)
        if loss_db > 0.1:
            print(f"{loss_db} dB behind on draw {description}", flush=True)
    for step, count in zip(*np.unique(losses, return_counts=True)):
        print(f"{count} draws within {step} dB")
    return max(losses) > LIMIT_DB


if __name__ == "__main__":
    sys.exit(main())
