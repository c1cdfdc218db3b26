# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads gr_wbp's files, each of which states its format and version."""

import csv
import io
import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RESULTS_FORMAT = "gr-wbp results"
TEXT_COLUMNS = ("decoder", "channel", "modulation")


class InputError(Exception):
    """A fault that the user can mend."""


@dataclass
class Document:
    name: str
    content: dict[str, Any]


def _results_from_csv(text: str) -> dict[str, Any]:
    points = [
        {key: value if key in TEXT_COLUMNS else json.loads(value) for key, value in row.items()}
        for row in csv.DictReader(io.StringIO(text))
    ]
    # Each row repeats what JSON states once.
    return {"version": 1, **(points[0] if points else {}), "format": RESULTS_FORMAT,
            "points": points}


def load(path: str) -> Document:
    """Reads JSON, or simulation results as CSV. "-" is standard input."""
    name = "standard input" if path == "-" else path
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
        text = data.decode(json.detect_encoding(data))
        content = _results_from_csv(text) if text.startswith("decoder,") else json.loads(text)
    except OSError as error:
        raise InputError(f"cannot read '{name}': {error.strerror}") from error
    except (ValueError, TypeError, KeyError, RecursionError, csv.Error) as error:
        raise InputError(f"{name}: damaged, or not a file from gr_wbp: {error}") from error
    if not (isinstance(content, dict) and isinstance(content.get("format"), str)
            and isinstance(content.get("version"), int)):
        raise InputError(f"{name}: not a file from gr_wbp: it states no format and version")
    return Document(name, content)
