# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoder on frames that gr_wbp sim does not make, and each frame's confidence."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from .markdown import print_head, print_row, rate
from .runner import Runner

Array = Any  # of NumPy's, with a row for each frame


class Frames(NamedTuple):
    right: Array
    beaten: Array  # the decoded word is at least as likely as the sent one
    confidence: Array


def _decode(runner: Runner, model: str, ebn0_db: float, count: int,
            receiver: Callable[[Array], Array] = lambda samples: samples) -> Frames:
    """`receiver` turns BPSK samples of amplitude 1 into what the decoder gets."""
    code = json.loads(runner.run("info", "--model", model, "--json"))
    random = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        messages, words, soft, report = (Path(folder, name) for name in "mwsr")
        random.integers(0, 2, (runner.count(count), code["k"]), np.uint8).tofile(messages)
        runner.run("encode", "--model", model, "-i", messages, "-o", words)
        sent = np.fromfile(words, np.int8).reshape(-1, code["n"])
        deviation = (2 * code["rate"] * 10 ** (ebn0_db / 10)) ** -0.5
        values = receiver(2 * sent - 1 + deviation * random.standard_normal(sent.shape, np.float32))
        values.astype(np.float32).tofile(soft)
        runner.run("decode", "--model", model, "-i", soft, "-o", words, "--output", "codeword",
                   "--report", report, "--threads", 0)
        change = np.fromfile(words, np.int8).reshape(sent.shape) - sent
        return Frames(~change.any(axis=1), (change * values).sum(axis=1) >= 0,
                      np.loadtxt(report, delimiter=",", skiprows=1, usecols=5))


def _three_bits(samples: Array) -> Array:
    return np.clip(np.floor(samples / 0.45), -4, 3) + 0.5


def coarse(runner: Runner) -> None:
    """errors on 3-bit values and on hard bits, for docs/decoder.md"""
    print_head("Model", "Input", "Eb/N0", "FER", "Errors that no decoder avoids")
    for model, soft_db, hard_db in (("bch_63_36", 3, 5), ("ccsds_128_64", 2.5, 4.5),
                                    ("bch_127_64", 2.5, 4.5)):
        for title, ebn0_db, receiver in (("3 bits", soft_db, _three_bits),
                                         ("Hard bits", hard_db, np.sign)):
            frames = _decode(runner, model, ebn0_db, 100_000, receiver)
            print_row(f"`{model}`", title, f"{ebn0_db} dB", rate(1 - frames.right.mean()),
                      f"{frames.beaten[~frames.right].mean():.0%}")


def calibration(runner: Runner) -> None:
    """confidence.png, for docs/decoder.md"""
    figure = Figure(figsize=(7.6, 4.2), constrained_layout=True)
    axes = figure.subplots()
    edges = np.append(np.logspace(-4, -0.5, 8), [0.5, 0.75, 1])
    for model, ebn0_db in (("pocsag", 3), ("bch_63_36", 2), ("ccsds_128_64", 1.5),
                           ("bch_127_64", 1.5)):
        frames = _decode(runner, model, ebn0_db, 400_000)
        doubt = 1 - frames.confidence
        bins = [np.digitize(doubt, edges) == i for i in range(1, len(edges))]
        bins = [each for each in bins if (~frames.right[each]).sum() >= 5]
        axes.loglog([doubt[each].mean() for each in bins],
                    [1 - frames.right[each].mean() for each in bins], "o-", markersize=4,
                    label=f"{model} at {ebn0_db} dB")
    axes.loglog([1e-4, 1], [1e-4, 1], "k:", label="Confidence equals the chance of being right")
    axes.set(xlabel="1 − confidence", ylabel="Share of those frames that are wrong",
             title="Below the dotted line, the confidence is cautious")
    axes.grid(alpha=0.25)
    axes.legend(fontsize="small")
    runner.save(figure, "confidence.png")
