# SPDX-License-Identifier: GPL-3.0-or-later
"""A program as a user would write it, which must both run and pass mypy --strict."""

import pathlib
import tempfile

import numpy as np
from numpy.typing import NDArray

from gnuradio import wbp


def frame_error_rate(model: wbp.model, ebn0_db: float) -> float:
    random = np.random.default_rng(1)
    messages = random.integers(0, 2, (200, model.k))
    mean = 4 * model.rate * 10 ** (ebn0_db / 10)
    words: NDArray[np.uint8] = wbp.encode(model, messages)
    llrs: NDArray[np.float64] = random.normal(mean * (2.0 * words - 1), np.sqrt(2 * mean))

    decoded = wbp.decode(model, llrs, ebn0_db=3.0)
    wbp.decode(model, llrs.astype(np.float32), ebn0_db=3)
    wbp.decode(model, [1.0] * model.n, min_confidence=np.float32(0.5), threads=np.int64(1))
    _, reports = wbp.decode_with_reports(
        model, llrs, np.full(200, 3.0), output=wbp.output_kind.llr)
    print("Decided by BP:", np.mean(reports["decided_by"] == wbp.stage.bp.value))
    return float(np.mean(np.any(decoded != messages, axis=1)))


def show_progress(step: int, steps: int) -> None:
    print(step, "of", steps)


def models(folder: pathlib.Path) -> list[wbp.model]:
    h = np.array([[1, 1, 1, 0, 1, 0, 0], [0, 1, 1, 1, 0, 1, 0], [0, 0, 1, 1, 1, 0, 1]])
    weighted = wbp.model_from_weights(h, w_msg=0.8, w_ch=np.ones(7), ebn0_db_range=(0, 6))
    weighted.save(folder / "weighted.json")

    layers = {name: np.zeros(20) for name in ("input_weight", "input_bias", "output_weight")}
    layers["output_bias"] = np.ones(1)
    pan = {"w_msg": layers}
    punctured = wbp.code_options(puncture=range(13, 15), info_positions=np.arange(7))
    return [
        wbp.model(folder / "weighted.json"),
        wbp.model_from_weights(weighted, **wbp.weights(weighted)),
        wbp.model_from_weights(h, pan=pan, permutations=[tuple(range(7))]),
        wbp.model.from_code("bch_15_7", punctured).with_iterations(3),
        wbp.train("bch_15_7", steps=2, progress=show_progress, log=str(folder / "log")),
    ]


def blocks(model: wbp.model) -> tuple[float, float]:
    decoder = wbp.decoder_fb(model, ebn0_db=3, snr_source=wbp.snr_source.fixed)
    decoder.set_model(model.with_effort(1))
    decoder.set_ebn0_db(None)
    wbp.pdu_decoder(decoder.model(), packed=True).set_min_confidence(0.9)
    for ebn0_db in np.arange(2.0, 4.0):
        wbp.awgn_channel_ff(model.rate).set_ebn0_db(ebn0_db)
    return wbp.ber_counter_b(model.k).fer_interval()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for model in models(pathlib.Path(folder)):
            print(model.name, frame_error_rate(model, 3.0), blocks(model))


if __name__ == "__main__":
    main()
