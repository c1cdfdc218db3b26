# SPDX-License-Identifier: GPL-3.0-or-later
"""The parameters of models against Eb/N0, from parameter files."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

from .documents import Document

FORMAT = "gr-wbp model"
NEWEST_VERSION = 2

# Each with its line style.
PARAMETERS = {"w_msg": "-", "w_ch": "--", "gamma": ":", "beta": "-.", "offset": (0, (8, 2))}
WEIGHT_RANGE = 10


def label_of(document: Document) -> str:
    return Path(document.name).stem.replace("$", r"\$")  # not mathematics


def _values(model: dict[str, Any], name: str, ebn0_db: Any) -> Any:
    """One row for each SNR: the parameter, or all the weights of its table."""
    stored = np.ravel(model[name]).astype(float)
    network = model.get("pan", {}).get(name)
    if network is None:
        return np.outer(np.ones_like(ebn0_db), stored)
    held = np.clip(ebn0_db, model["min_ebn0_db"], model["max_ebn0_db"])
    hidden = np.maximum(0, np.outer(held, network["input_weight"]) + network["input_bias"])
    output = 0.5 + 0.5 * np.tanh((hidden @ network["output_weight"] + network["output_bias"]) / 2)
    return np.outer(output, WEIGHT_RANGE * stored if name.startswith("w_") else 1)


def _has(model: dict[str, Any], name: str) -> bool:
    return bool(model.get(name)) or name in model.get("pan", {})


def draw(documents: list[Document], figure: Any, options: Namespace) -> None:
    names = [name for name in PARAMETERS if any(_has(d.content, name) for d in documents)]
    figure.set_size_inches(1 + 3.6 * len(names), 4)
    panels = figure.subplots(1, len(names), squeeze=False)[0]
    for axes, name in zip(panels, names):
        for index, document in enumerate(documents):
            model = document.content
            if not _has(model, name):
                continue
            ebn0_db = np.linspace(model["min_ebn0_db"] - 0.5, model["max_ebn0_db"] + 0.5, 65)
            values = _values(model, name, ebn0_db)
            axes.plot(ebn0_db, values.mean(axis=1), color=f"C{index}", label=label_of(document))
            if values.shape[1] > 1:
                axes.fill_between(ebn0_db, *np.percentile(values, [10, 90], axis=1), alpha=0.2,
                                  color=f"C{index}", label="80% of its weights")
        axes.set(xlabel="Eb/N0 (dB)", ylabel=name)
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]), top=1.05 * axes.get_ylim()[1])
        axes.grid(alpha=0.25)
    panels[0].legend(fontsize="small")
