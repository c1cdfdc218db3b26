# SPDX-License-Identifier: GPL-3.0-or-later
"""The error rate of an algebraic decoder, which needs no simulation."""

import math


def hard_fer(n: int, k: int, t: int, ebn0_db: float) -> float:
    """The chance that more than t of n hard decisions on BPSK are wrong."""
    p = math.erfc(math.sqrt(k / n * 10 ** (ebn0_db / 10))) / 2
    return sum(math.comb(n, e) * p**e * (1 - p) ** (n - e) for e in range(t + 1, n + 1))
