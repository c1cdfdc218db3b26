# SPDX-License-Identifier: GPL-3.0-or-later
"""What the stub must refuse. With --strict, mypy fails on an "ignore" that hides no error."""

from gnuradio import wbp

model = wbp.model("bch_15_7")
name: str = model.k  # type: ignore[assignment]
model.with_iterations(2.5)  # type: ignore[arg-type]
wbp.decode("bch_15_7", [1.0])  # type: ignore[arg-type]
wbp.decode(model, [1.0], output="llr")  # type: ignore[arg-type]
wbp.decoder_fb(model, ebn0=3.0)  # type: ignore[call-arg]
wbp.awgn_channel_ff(0.5, "3 dB")  # type: ignore[arg-type]
wbp.train("bch_15_7", progress=True)  # type: ignore[arg-type]
wbp.no_such_block()  # type: ignore[attr-defined]
