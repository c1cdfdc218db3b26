# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulation results as CSV, also after a spreadsheet, pandas or R has saved them again."""

import csv
import io
import math
import re
from typing import Any, Optional

TEXT_COLUMNS = ("decoder", "channel", "modulation")
# Only what is drawn is read, so the spelling of a count or a truth value does not matter.
NUMBER_COLUMN = re.compile(r"version|ebn0_db|ml_lower_bound|(fer|ber|codeword_ber)(_low|_high)?")


def _number(cell: str) -> float:
    """No value that is drawn reaches a thousand, so a comma is a decimal one."""
    plain = re.sub(r"\s", "", cell).replace(",", ".").replace("\N{MINUS SIGN}", "-")
    value = float(plain.removesuffix("%")) / (100 if plain.endswith("%") else 1)
    if not math.isfinite(value):
        raise ValueError(cell)
    return value


def _point(names: list[str], cells: list[str]) -> dict[str, Any]:
    if len(cells) < len(names) or any(cells[len(names):]):
        raise ValueError(f"it has {len(cells)} cells, but the heading has {len(names)}")
    point: dict[str, Any] = {}
    for name, cell in zip(names, cells):
        if name in TEXT_COLUMNS:
            point[name] = cell
        elif NUMBER_COLUMN.fullmatch(name):
            try:
                point[name] = _number(cell)
            except ValueError:
                raise ValueError(f"{name} is {cell!r}, which is not a number") from None
            if name not in ("version", "ebn0_db") and not 0 <= point[name] <= 1:
                raise ValueError(f"{name} is {cell!r}, but a rate is from 0 to 1")
    return point


def _names(cells: list[str]) -> list[str]:
    """The names of the columns if this is the heading, and otherwise none."""
    names = [re.sub(r"\s+", "_", cell.strip('#\ufeff" ').lower()) for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names if {"decoder", "ebn0_db"} <= set(names) else []


def _points(text: str, divider: str) -> Optional[list[dict[str, Any]]]:
    rows = csv.reader(io.StringIO(text, newline=None), delimiter=divider, skipinitialspace=True)
    names: list[str] = []
    points = []
    try:
        for row in rows:
            cells = [cell.strip() for cell in row]
            # Files that were joined repeat the heading.
            if heading := _names(cells):
                names = heading
                if "\n" in "".join(cells):
                    raise ValueError("a quotation mark in the heading is not closed")
                if len(set(filter(None, names))) < len(list(filter(None, names))):
                    raise ValueError("two columns have the same name")
            elif names and any(cells) and not (cells[0].startswith("#") and not any(cells[1:])):
                points.append(_point(names, cells))
    except (ValueError, csv.Error) as error:
        if names:
            raise ValueError(f"line {rows.line_num}: {error}") from None
    return points if names else None


def read(text: str) -> dict[str, Any]:
    """The members of the same results as JSON. A ValueError gives the line and the cause."""
    for divider in ",;\t|":
        points = _points(text, divider)
        if points is not None:
            break
    else:
        raise ValueError("it is neither JSON nor a table with the columns decoder and ebn0_db")
    return {"version": int(max((point.get("version", 1) for point in points), default=1)),
            "points": points}
