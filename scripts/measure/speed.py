# SPDX-License-Identifier: GPL-3.0-or-later
"""What the recommended models cost in time."""

from .markdown import duration, print_head, print_row, rate, rounded
from .runner import Runner

SPEEDUPS = [("rm_32_16", 4), ("ccsds_128_64", 2.5), ("ccsds_128_64", 3),
            ("bch_127_64", 3), ("bch_127_64", 5), ("bch_127_64", 6)]


def bp_speedup(runner: Runner) -> None:
    """the speed with BP against that without, for docs/decoder.md"""
    print_head("Model", "Eb/N0", "Speed against the search alone")
    for name, ebn0_db in SPEEDUPS:
        decoders = [f"--model {name} --iterations 0", f"--model {name}"]
        ratios = runner.speed_ratios(decoders, ebn0_db, 16384)
        print_row(f"`{name}`", f"{ebn0_db} dB", rounded(ratios[1]))


def effort(runner: Runner) -> None:
    """errors and the slowest frame at each effort, for docs/decoder.md"""
    print_head("Effort", "FER at 2.5 dB", "Slowest frame of noise")
    for level in range(5):
        decoder = f"--model ccsds_128_64 --effort {level}"
        print_row(level, rate(runner.simulate(decoder, 2.5, 400)["fer"]),
                  duration(runner.latencies(decoder, [2.5], 64)[-1].worst_us))


def latency(runner: Runner) -> None:
    """throughput and latency against the SNR, for docs/performance.md"""
    print_head("Model", "Input", "Frames a second", "Median latency", "Worst latency")
    snrs = [6.0, 2.0, 0.0]
    inputs = [f"Codewords at {ebn0_db:g} dB" for ebn0_db in snrs] + ["Pure noise"]
    for name, frames in (("bch_63_36", 4096), ("ccsds_128_64", 1024)):
        for title, row in zip(inputs, runner.latencies(f"--model {name}", snrs, frames)):
            print_row(f"`{name}`", title, rounded(row.frames_per_second),
                      duration(row.median_us), duration(row.worst_us))
