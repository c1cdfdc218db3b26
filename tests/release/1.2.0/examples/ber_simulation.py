# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures error rates in a flowgraph: plain belief propagation against trained models."""

import argparse
import json
from typing import Any

from gnuradio import blocks, digital, gr, wbp


def measure(model: Any, ebn0_db: float, frame_errors: int, max_frames: int) -> dict[str, Any]:
    """Runs one link until the counter has seen enough. Every run has the same noise."""
    top = gr.top_block()
    bits = blocks.head(gr.sizeof_char, max_frames * model.k)
    counter = wbp.ber_counter_b(model.k, frame_errors)
    top.connect(digital.glfsr_source_b(31), bits, (counter, 0))
    top.connect(bits,
                wbp.encoder_bb(model),
                digital.chunks_to_symbols_bf([-1, 1]),
                wbp.awgn_channel_ff(model.rate, ebn0_db),
                wbp.awgn_llr_ff(model.rate, ebn0_db),
                wbp.decoder_fb(model),
                (counter, 1))
    top.run()

    point = {"ebn0_db": ebn0_db, "frames": counter.frames(),
             "frame_errors": counter.frame_errors(), "ber": counter.ber(), "fer": counter.fer()}
    point["ber_low"], point["ber_high"] = counter.ber_interval()
    point["fer_low"], point["fer_high"] = counter.fer_interval()
    return point


def cell(point: dict[str, Any]) -> str:
    return f"{point['ber']:.2e}" if point["ber"] else f"< {point['ber_high']:.1e}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("--code", default="bch_63_36:cr", help="the code for plain BP")
    parser.add_argument("--model", nargs="+", default=["bch_63_36_cr_pan"],
                        help="shipped models or parameter files")
    parser.add_argument("--ebn0", type=float, nargs="+", default=[2, 3, 4, 5, 6, 7],
                        help="each Eb/N0, in dB")
    parser.add_argument("--frame-errors", type=int, default=200, help="end a point at this many")
    parser.add_argument("--max-frames", type=int, default=2000000, help="or at this many frames")
    parser.add_argument("-o", "--output", help="save the results for gr_wbp_plot")
    arguments = parser.parse_args()
    try:
        models = {"plain BP": wbp.model.from_code(arguments.code)}
        models.update((name, wbp.model(name)) for name in arguments.model)
    except ValueError as error:
        parser.error(str(error))

    print("BER of the message bits\nEb/N0 (dB)", *(f"{name:>18}" for name in models))
    points = []
    for ebn0_db in arguments.ebn0:
        row = [{"decoder": name,
                **measure(model, ebn0_db, arguments.frame_errors, arguments.max_frames)}
               for name, model in models.items()]
        print(f"{ebn0_db:10.1f}", *(f"{cell(point):>18}" for point in row), flush=True)
        points += row
    if arguments.output:
        with open(arguments.output, "w", encoding="utf-8") as file:
            json.dump({"format": "gr-wbp results", "version": 1, "points": points}, file, indent=1)


if __name__ == "__main__":
    main()
