# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints tables, and rounds numbers, as the documentation does."""


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*headings: object) -> None:
    print()
    print_row(*headings)
    print("|---" * len(headings) + "|")


def rounded(value: float) -> str:
    """To two significant digits."""
    return f"{float(f'{value:.2g}'):,.10g}"


def rate(value: float) -> str:
    if value == 0:
        return "None seen"
    return rounded(value) if value >= 0.1 else f"{value:.1e}".replace("e-0", "e-")


def duration(microseconds: float) -> str:
    if microseconds < 1000:
        return f"{rounded(microseconds)} µs"
    return f"{rounded(microseconds / 1000)} ms"
