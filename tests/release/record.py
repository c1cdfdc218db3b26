# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the folder of a release, from its build. See README.md."""

import json
import pathlib
import shutil
import subprocess

import numpy as np
from gnuradio import wbp

from names import public_names
from testing import GR_WBP

BRIEF = "--steps 20 --validation-frames 200"
MODELS = {
    "model_rrd.json": "--code bch_15_7:rr --pan --damping --rrd 3 --sharing ss",
    "model_changed_code.json": "--code bch_15_11:rr --shorten 2 --extend --reverse --puncture 1 "
                               "--mask 1A5 --sharing fw --iterations 2 --rule min-sum --effort 2",
}
# With no shipped model, since those may be trained anew.
SIMULATION = ("sim --ebn0 1,3,20 --max-frames 2000 --seed 5 --model model_rrd.json "
              "--code bch_15_7:rr --effort 1 --min-confidence 0.5 --label searched")


def soft_output(model):
    """What belief propagation makes of one fixed frame at 3 dB."""
    llrs = 4 * np.sin(np.arange(model.n) ** 2 + 1.0)
    return wbp.decode(model.with_effort(0), llrs, 3, output=wbp.output_kind.llr, early_stop=False)


def write_checkpoint(path):
    def interrupt(step, _):
        if step > 0:
            raise InterruptedError

    changes = wbp.code_options(extend=True, puncture=[3], mask="5")
    try:
        wbp.train("bch_15_7:rr", code_options=changes, pan=True, damping=True, steps=50,
                  batch=20000, ebn0_db=[2, 4], validation_frames=200, seed=3, checkpoint=path,
                  progress=interrupt)
    except InterruptedError:
        pass
    assert json.loads(path.read_text())["steps_done"] < 50, "the run ended: raise its batch"


def write_files(folder):
    def run(words):
        subprocess.run([GR_WBP, *words.split()], cwd=folder, check=True)

    folder.mkdir()
    for name, options in MODELS.items():
        run(f"train {options} {BRIEF} -o {name} --log training_log.json")
    for name in ("results.json", "results.csv"):
        run(f"{SIMULATION} -o {name}")
    write_checkpoint(folder / "checkpoint.json")
    expected = {name: soft_output(wbp.model(folder / name)).tolist() for name in MODELS}
    notes = dict(simulation=SIMULATION, soft_outputs=expected)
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
