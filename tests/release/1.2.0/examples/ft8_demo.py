# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes ft8_demo.flac: one slot of FT8 with eight stations, as a receiver would hear it."""

import math
import string

import numpy as np
import numpy.typing as npt
from gnuradio import blocks, gr, wbp

RATE = 12000
COSTAS, GRAY = [3, 1, 4, 0, 6, 5, 2], np.array([0, 1, 3, 2, 5, 6, 4, 7])
DIGITS, LETTERS = string.digits, string.ascii_uppercase

# The text, the SNR in dB, the time offset in seconds and the frequency in Hz. The third is
# hidden under the second.
STATIONS = [("CQ K1ABC FN42", -5, 0.1, 520), ("G4ABC PA9XYZ JO22", 3, 0.0, 900),
            ("W9XYZ KA1ABC -11", -14, 0.6, 912), ("CQ JA1XYZ PM95", -21, -0.3, 1310),
            ("VK2ABC ZL1XYZ R-09", -12, 0.2, 1675), ("DL1ABC F5XYZ RR73", -17, 1.4, 2040),
            ("CQ PY2XYZ GG66", -9, 0.3, 2400), ("EA1ABC ZS6XYZ 73", -19, 0.1, 2750)]

Audio = npt.NDArray[np.float64]


def number_of(text: str, alphabets: list[str]) -> int:
    number = 0
    for character, alphabet in zip(text, alphabets):
        number = number * len(alphabet) + alphabet.index(character)
    return number


def callsign_field(call: str) -> int:
    if call == "CQ":
        return 2
    padded = (call if call[2] in DIGITS else " " + call).ljust(6)
    alphabets = [" " + DIGITS + LETTERS, DIGITS + LETTERS, DIGITS, *[" " + LETTERS] * 3]
    return 2063592 + 2**22 + number_of(padded, alphabets)


def message_bits(text: str) -> str:
    """Of a standard message: two callsigns, and a locator, a report or 73."""
    first, second, extra = text.split()
    roger = extra[:2] in ("R+", "R-")
    if extra == "73":
        field = 32404
    elif extra[roger] in "+-":
        field = 32435 + int(extra[roger:])
    else:
        field = number_of(extra, [LETTERS[:18]] * 2 + [DIGITS] * 2)
    return f"{callsign_field(first):028b}0{callsign_field(second):028b}0{roger:b}{field:015b}001"


def signal(bits: str, snr_db: float, offset: float, hz: float, rate: int = RATE) -> Audio:
    """One slot. The SNR holds in noise of variance 1."""
    word = wbp.encode(wbp.model("ft8"), np.array(list(bits), np.uint8))
    data = GRAY[word.reshape(58, 3) @ [4, 2, 1]]
    tones = np.r_[COSTAS, data[:29], COSTAS, data[29:], COSTAS]
    symbols = (np.arange(15 * rate) / rate - 0.5 - offset) / 0.16
    steps = tones[np.clip(symbols, 0, 78).astype(int)]
    sigma = 0.16 * rate * math.sqrt(math.log(2)) / (4 * math.pi)  # of a Gaussian with BT = 2
    pulse = np.exp(-(np.arange(-round(4 * sigma), round(4 * sigma) + 1) / sigma) ** 2 / 2)
    frequency = hz + 6.25 * np.convolve(steps, pulse / pulse.sum(), "same")
    ramp = np.sin(np.pi / 2 * np.clip(8 * np.minimum(symbols, 79 - symbols), 0, 1)) ** 2
    amplitude = math.sqrt(2 * 2500 / (rate / 2) * 10 ** (snr_db / 10))
    audio: Audio = amplitude * ramp * np.sin(2 * np.pi * np.cumsum(frequency) / rate)
    return audio


def main() -> None:
    audio = np.random.default_rng(1).normal(0, 1, 15 * RATE)
    for text, snr_db, offset, hz in STATIONS:
        audio += signal(message_bits(text), snr_db, offset, hz)
    file = blocks.wavfile_sink("ft8_demo.flac", 1, RATE, blocks.FORMAT_FLAC, blocks.FORMAT_PCM_S8)
    top = gr.top_block()
    top.connect(blocks.vector_source_f(0.03 * audio), file)
    top.run()
    file.close()


if __name__ == "__main__":
    main()
