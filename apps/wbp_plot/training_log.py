# SPDX-License-Identifier: GPL-3.0-or-later
"""Loss, validation error rate and parameters against the step, from training logs."""

from argparse import Namespace
from typing import Any

from .documents import Document
from .parameters import PARAMETERS, label_of

FORMAT = "gr-wbp training log"
NEWEST_VERSION = 2


def _rate_of(document: Document) -> str:
    return "FER" if document.content.get("validation_fer") else "BER"


def draw(documents: list[Document], figure: Any, options: Namespace) -> None:
    figure.set_size_inches(13, 4.2)
    loss, validation, values = figure.subplots(1, 3, sharex=True)
    for index, document in enumerate(documents):
        log = document.content
        colour = f"C{index}"
        loss.plot(log["step"], log["loss"], color=colour, label=label_of(document))
        rates = log[f"validation_{_rate_of(document).lower()}"]
        validation.plot(log["validation_step"], rates, ".-", color=colour)
        kept = rates[log["validation_step"].index(log["best_step"])]
        validation.plot(log["best_step"], kept, "o", color=colour, fillstyle="none",
                        markersize=10, label="kept" if index == 0 else None)
        for name, line in PARAMETERS.items():
            if log.get(name):
                values.plot(log["step"], log[name], linestyle=line, color=colour)
    for name, line in PARAMETERS.items():
        if any(document.content.get(name) for document in documents):
            values.plot([], [], "k", linestyle=line, label=name)
    loss.set(ylabel="Loss, mean over the SNRs")
    validated = " or ".join(sorted({_rate_of(document) for document in documents}))
    validation.set(ylabel=f"Validation {validated}, averaged over the SNRs", yscale="log")
    values.set(ylabel="Mean value in the middle of the SNR range")
    for axes in (loss, validation, values):
        axes.set(xlabel="Step")
        axes.grid(which="both", alpha=0.25)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small")
