# SPDX-License-Identifier: GPL-3.0-or-later
"""What the trainer's default recipe gains over plain BP."""

import tempfile
from pathlib import Path

from .markdown import print_head, print_row, rate, rounded
from .runner import Runner

# The options that plain BP shares, those of training alone, and the SNRs.
RUNS = [
    ("bch_63_36:cr", "", (4, 6, 7)),
    ("bch_63_36:rr", "", (6, 7)),
    ("bch_127_64:cr", "", (6, 7)),
    ("rm_32_16:std --iterations 20", " --damping", (6,)),
    ("rm_32_16:oc", " --damping", (3, 4)),
    ("bch_63_36:cr", " --rrd 30", (4, 5)),
]
BRIEFLY = "--steps 10 --validate-steps 10 --validation-frames 64"


def results(runner: Runner) -> None:
    """bit error rates before and after training, for docs/training.md (needs GNU time)"""
    print_head("Code and options", "Training time", "Eb/N0", "BER", "Times lower than plain BP's")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.json")
        for code, extra, snrs in RUNS:
            options = f"--code {code}{extra} --pan --threads 1 {BRIEFLY if runner.quick else ''}"
            seconds, _ = runner.usage("train", *options.split(), "--quiet", "-o", model)
            titles = [f"`{code}{extra}`", f"{rounded(seconds)} s"]
            for ebn0_db in snrs:
                plain, trained = (runner.simulate(decoder, ebn0_db, 5000, 1e6)["codeword_ber"]
                                  for decoder in (f"--code {code}", f"--model {model}"))
                print_row(*titles, f"{ebn0_db} dB", rate(trained),
                          rounded(plain / trained) if trained else "")
                titles = ["", ""]
