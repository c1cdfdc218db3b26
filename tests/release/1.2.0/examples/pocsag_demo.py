# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes pocsag_demo.flac: two pages at 1200 baud, as a noisy FM receiver would hear them."""

import numpy as np
from gnuradio import blocks, gr, wbp

AUDIO_RATE, BAUD = 22050, 1200
SYNC, IDLE = (f"{word >> 11:021b}" for word in (0x7CD215D8, 0x7A89C197))


def page(address: int, function: int, codes: list[int], size: int) -> list[str]:
    """The 21 message bits of each word. The address must end in the frame's number."""
    bits = "".join(f"{code:0{size}b}"[::-1] for code in codes)
    text = ["1" + bits[i:i + 20].ljust(20, "0") for i in range(0, len(bits), 20)]
    return [f"0{address >> 3:018b}{function:02b}", *text]


def main() -> None:
    text = page(1234560, 3, list(b"Hello from gr-wbp"), 7)
    number = page(1234564, 0, [int(digit) for digit in "0123456789"], 4)
    batch = [*(text + [IDLE] * 8)[:8], *(number + [IDLE] * 8)[:8]]

    top, words = gr.top_block(), blocks.vector_sink_b()
    messages = blocks.vector_source_b([int(bit) for bit in "".join([SYNC, *batch])])
    top.connect(messages, wbp.encoder_bb(wbp.model("pocsag")), words)
    top.run()

    levels = np.r_[1 - 2.0 * np.array([1, 0] * 288 + words.data()), np.zeros(32)]
    audio = 0.1 * levels[np.arange(len(levels) * AUDIO_RATE // BAUD) * BAUD // AUDIO_RATE]
    audio += np.random.default_rng(1).normal(0, 0.17, len(audio))  # an Es/N0 of 5 dB
    file = blocks.wavfile_sink("pocsag_demo.flac", 1, AUDIO_RATE,
                               blocks.FORMAT_FLAC, blocks.FORMAT_PCM_S8)
    top = gr.top_block()
    top.connect(blocks.vector_source_f(audio), file)
    top.run()
    file.close()


if __name__ == "__main__":
    main()
