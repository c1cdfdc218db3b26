# SPDX-License-Identifier: GPL-3.0-or-later
"""Loss, validation BER and parameters against the step, from training logs."""

from argparse import Namespace
from typing import Any

from .documents import Document
from .parameters import PARAMETERS, label_of

FORMAT = "gr-wbp training log"
NEWEST_VERSION = 1


def draw(documents: list[Document], figure: Any, options: Namespace) -> None:
    figure.set_size_inches(13, 4.2)
    loss, validation, values = figure.subplots(1, 3, sharex=True)
    for index, document in enumerate(documents):
        log = document.content
        colour = f"C{index}"
        loss.plot(log["step"], log["loss"], color=colour, label=label_of(document))
        validation.plot(log["validation_step"], log["validation_ber"], ".-", color=colour)
        kept = log["validation_ber"][log["validation_step"].index(log["best_step"])]
        validation.plot(log["best_step"], kept, "o", color=colour, fillstyle="none",
                        markersize=10, label="kept" if index == 0 else None)
        for name, line in PARAMETERS.items():
            if log[name]:
                values.plot(log["step"], log[name], line, color=colour)
    for name, line in PARAMETERS.items():
        if any(document.content[name] for document in documents):
            values.plot([], [], "k" + line, label=name)
    loss.set(ylabel="Loss, mean over the SNRs")
    validation.set(ylabel="Validation BER, averaged over the SNRs", yscale="log")
    values.set(ylabel="Mean value in the middle of the SNR range")
    for axes in (loss, validation, values):
        axes.set(xlabel="Step")
        axes.grid(which="both", alpha=0.25)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small")
