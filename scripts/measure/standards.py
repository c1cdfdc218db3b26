# SPDX-License-Identifier: GPL-3.0-or-later
"""The error rates of the standards' LDPC codes."""

import json
import tempfile
from pathlib import Path

from .markdown import print_head, print_row, rate
from .runner import Runner

TARGET_FER = 1e-2
BP_ALONE = "--effort 0 --iterations 25"
# Each has an Eb/N0 a little below that of the target.
LINKS = {"nr_ldpc_3200_640": 0.3, "nr_ldpc_3168_1056": 0.6, "nr_ldpc_800_400": 1.6,
         "nr_ldpc_3168_2112": 1.9, "nr_ldpc_9504_8448": 3.6, "wifi_1944_972": 1.35,
         "wifi_1944_1620": 3.4, "dvbs2_16200_7200": 0.95, "dvbs2_16200_14400": 3.7,
         "dvbs2_64800_32400": 0.9, "ccsds_8192_4096": 1.2, "ccsds_8160_7136": 3.6,
         "nr_ldpc_3168_2112,qm=6 --modulation 64qam": 7.7,
         "nr_ldpc_3168_1056,qm=6 --modulation 64qam": 4.4,
         "wifi_1944_972 --channel rayleigh": 3.3, "nr_ldpc_3168_2112 --channel rayleigh": 4.9}
UNTRAINED = {"nr_ldpc_1200_300": 0.7, "nr_ldpc_12000_5000": 0.8, "wifi_1296_972": 2.7,
             "dvbs2_16200_11880": 2.3, "dvbt2_16200_13320": 3.0, "ccsds_1536_1024": 2.1}
# The code, its iterations, and FERs from AFF3CT's error_rate_references.
PUBLISHED = [("dvbs2_16200_11880", 50, {2.3: 3.07e-2, 2.4: 1.90e-3}),
             ("dvbs2_16200_14400", 50, {3.6: 9.55e-2, 3.7: 1.64e-2, 3.8: 1.14e-3}),
             ("wifi_648_540", 40, {3.5: 6.53e-2, 4: 4.39e-3, 4.5: 1.24e-4}),
             ("ccsds_8192_4096", 50, {1: 9.59e-2, 1.1: 1.07e-2, 1.2: 8.89e-4})]


def _needed_ebn0_db(runner: Runner, decoder: str, start_db: float) -> float:
    k = runner.facts(" ".join(decoder.split()[:2]))["k"]
    return runner.needed_ebn0_db(decoder, TARGET_FER, start_db, 4 / k**0.5, 100)


def against_sum_product(runner: Runner) -> None:
    """the Eb/N0 at which the standards' decoders lose one frame in 100"""
    print_head("Code", "Sum-product", "Ours", "Min-sum with a factor of 0.8")
    with tempfile.TemporaryDirectory() as folder:
        for link, start_db in LINKS.items():
            code, _, channel = link.partition(" ")
            textbook = Path(folder, "min-sum.json")
            textbook.write_text(json.dumps(
                {"format": "gr-wbp model", "version": 3, "name": code, "command": "", "seed": 0,
                 "min_ebn0_db": 0, "max_ebn0_db": 0, "sharing": "rnn-ss", "rule": "min-sum",
                 "schedule": "layered", "iterations": 25, "effort": 0, "gamma": 0, "beta": 0,
                 "w_msg": [[0.8]], "w_ch": [[1]], "code": {"name": code, "standard": code}}))
            ours = _needed_ebn0_db(runner, f"--model {link} {BP_ALONE}", start_db)
            others = [_needed_ebn0_db(runner, f"{decoder} {channel} {BP_ALONE}", ours)
                      for decoder in (f"--code {code} --schedule layered", f"--model {textbook}")]
            print_row(f"`{link}`", *(f"{db:.2f} dB" for db in (others[0], ours, others[1])))


def against_own_training(runner: Runner) -> None:
    """what the frame PAN loses against weights that --auto tunes for one code"""
    print_head("Code", "The frame PAN", "Its own weights")
    with tempfile.TemporaryDirectory() as folder:
        own = Path(folder, "own.json")
        for code, start_db in UNTRAINED.items():
            runner.run("train", "--code", code, "--auto", "--effort", 0, "--quiet", "-o", own)
            family_db = _needed_ebn0_db(runner, f"--model {code} --effort 0", start_db)
            own_db = _needed_ebn0_db(runner, f"--model {own}", family_db)
            print_row(f"`{code}`", f"{family_db:.2f} dB", f"{own_db:.2f} dB")


def against_published(runner: Runner) -> None:
    """the standards' decoders beside AFF3CT's reference curves"""
    print_head("Code", "Eb/N0", "Our FER", "Published FER")
    for code, iterations, curve in PUBLISHED:
        for i, (ebn0_db, fer) in enumerate(curve.items()):
            point = runner.simulate(f"--model {code} --effort 0 --iterations {iterations}",
                                    ebn0_db, 100)
            print_row("" if i else f"`{code}`", f"{ebn0_db} dB", rate(point["fer"]), rate(fer))
