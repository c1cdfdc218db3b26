# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the folder of a release, from its build. See README.md."""

import json
import pathlib
import shutil
import subprocess

import numpy as np
from gnuradio import wbp

from names import air_digest, public_names
from testing import GR_WBP

BRIEF = "--steps 20 --validation-frames 200"
MODELS = {
    "model_rrd.json": "--code bch_15_7:rr --pan --damping --rrd 3 --sharing ss",
    "model_changed_code.json": "--code bch_15_11:rr --shorten 2 --extend --reverse --puncture 1 "
                               "--mask 1A5 --sharing fw --iterations 2 --rule min-sum --effort 2",
    "model_auto.json": "--code bch_31_21 --crc crc-8,init=FF --shorten-positions 1,3 --auto "
                       "--rule min-sum --schedule layered",
    "model_guided.json": "--code ccsds_128_64 --auto --ebn0 2 --rule min-sum --iterations 8",
    "model_recorded.json": "--code generator.txt --nonsystematic --llrs impulses.f32 "
                           "--sent sent.u8 --loss soft-fer",
    "model_soft_min.json": "--code ccsds_128_64 --rule soft-min --schedule layered",
    "model_standard.json": "--code nr_ldpc_120_48,bg=2,rv=3,qm=4 --shorten 2 --puncture 5 "
                           "--mask 3C --crc crc-8/lte --rule min-sum",
}
# Soft minima in bytes with gain control, each with an Eb/N0 at which it loses some frames.
SCALED_MODELS = {
    "model_long.json": ("nr_ldpc_3168_2112,qm=2", dict(crc="crc-24/lte-b", shorten=8), 1.6),
    "model_dvb.json": ("dvbs2_16200_7200", {}, 0.7),
    "model_short.json": ("wifi_648_324", dict(crc="crc-16/xmodem", puncture=[640]), 1.4),
}
# With no shipped model, since those may be trained anew.
SIMULATION = ("sim --ebn0 1,3,40 --max-frames 2000 --seed 5 --channel rayleigh --modulation qpsk "
              "--model model_rrd.json "
              "--code bch_15_7:rr --effort 1 --min-confidence 0.5 --label searched")


def soft_output(model):
    """What belief propagation makes of one fixed frame at 3 dB."""
    llrs = 4 * np.sin(np.arange(model.n) ** 2 + 1.0)
    return wbp.decode(model.with_effort(0), llrs, 3, output=wbp.output_kind.llr, early_stop=False)


def frames_lost(model, ebn0_db):
    """Of 300 frames at any gain. Unlike NumPy's newer generators, this one never changes."""
    random = np.random.RandomState(1)
    messages = random.randint(0, 2, (300, model.k))
    mean = 4 * model.rate * 10 ** (ebn0_db / 10)
    llrs = random.normal(mean * (2.0 * wbp.encode(model, messages) - 1), np.sqrt(2 * mean))
    llrs *= 10 ** random.uniform(-2, 2, (len(llrs), 1))
    return int((wbp.decode(model, llrs) != messages).any(1).sum())


def write_scaled_models(folder):
    """Yields what each loses without a search, and with its own."""
    for name, (code, options, ebn0_db) in SCALED_MODELS.items():
        wbp.model(code, options=wbp.code_options(**options)).save(folder / name)
        model = wbp.model(folder / name)
        for effort in sorted({0, model.effort}):
            yield dict(model=name, effort=effort, ebn0_db=ebn0_db,
                       lost=frames_lost(model.with_effort(effort), ebn0_db))


def write_probed_model(path):
    """Its `sent` map has repeats and filler bits, and it has a mask."""
    def encoder(message):
        word = wbp.encode(wbp.model("hamming_15_11"), message)
        return np.r_[word[::-1], 0, word[:4], 1]

    wbp.model.from_encoder(encoder, 11).save(path)


def write_checkpoint(path):
    def interrupt(step, _):
        if step > 0:
            raise InterruptedError

    changes = wbp.code_options(extend=True, puncture=[3], mask="5")
    try:
        wbp.train("bch_15_7:rr", code_options=changes, pan=True, damping=True, steps=50,
                  batch=20000, ebn0_db=[2, 4], validation_frames=200, seed=3, checkpoint=path,
                  rule="min-sum", schedule="layered", loss="soft-fer", channel="rayleigh",
                  progress=interrupt)
    except InterruptedError:
        pass
    assert json.loads(path.read_text())["steps_done"] < 50, "the run ended: raise its batch"


def write_recording(folder):
    """Frames of a code that is not systematic, with impulses that call for an input map."""
    generator = [np.roll([1, 1, 1, 0, 1, 0, 0, 0, 1] + [0] * 6, row) for row in range(7)]
    np.savetxt(folder / "generator.txt", generator, "%d")
    random = np.random.default_rng(1)
    sent = random.integers(0, 2, (200, 7), np.uint8)
    noise = random.normal(0, 0.6, (200, 15)) * np.where(random.random((200, 15)) < 0.1, 10, 1)
    sent.tofile(folder / "sent.u8")
    np.float32(4 * (2.0 * (sent @ generator % 2) - 1 + noise)).tofile(folder / "impulses.f32")


def write_files(folder):
    def run(words):
        subprocess.run([GR_WBP, *words.split()], cwd=folder, check=True)

    folder.mkdir()
    write_recording(folder)
    for name, options in MODELS.items():
        recipe = "" if "--auto" in options else f"{BRIEF} --log training_log.json"
        run(f"train {options} {recipe} -o {name}")
    for name in ("results.json", "results.csv"):
        run(f"{SIMULATION} -o {name}")
    write_checkpoint(folder / "checkpoint.json")
    write_probed_model(folder / "model_probed.json")
    expected = {name: soft_output(wbp.model(folder / name)).tolist()
                for name in [*MODELS, "model_probed.json"]}
    losses = list(write_scaled_models(folder))
    words = {name: air_digest(wbp.model(folder / name)) for name in [*expected, *SCALED_MODELS]}
    notes = dict(simulation=SIMULATION, soft_outputs=expected, losses=losses, words=words)
    (folder / "notes.json").write_text(json.dumps(notes, indent=1) + "\n")


def main():
    version = subprocess.check_output([GR_WBP, "--version"], text=True).split()[-1]
    folder = pathlib.Path(__file__).with_name(version)
    folder.mkdir()
    (folder / "names.txt").write_text("".join(f"{name}\n" for name in sorted(public_names())))
    write_files(folder / "files")
    shutil.copytree("examples", folder / "examples", ignore=shutil.ignore_patterns("__pycache__"))


if __name__ == "__main__":
    main()
