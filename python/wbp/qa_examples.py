# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles and runs every example."""

import json
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile

from gnuradio import gr_unittest

from testing_grc import compile_flowgraph

EXAMPLES = pathlib.Path("examples").resolve()

# Runs a Qt program for a while after its window opens, then sends it what `kill` would.
RUN_BRIEFLY = """
import os, runpy, signal, sys
from PyQt5 import Qt
event_loop = Qt.QApplication.exec_
def brief_loop(_):
    print("window open", flush=True)
    Qt.QTimer.singleShot(1000, lambda: os.kill(os.getpid(), signal.SIGTERM))
    return event_loop()
Qt.QApplication.exec_ = brief_loop
runpy.run_path(sys.argv.pop(), run_name="__main__")
"""


class qa_examples(gr_unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def run_python(self, *arguments):
        environment = dict(os.environ, QT_QPA_PLATFORM="offscreen",
                           XDG_CONFIG_HOME=str(self.folder), XDG_RUNTIME_DIR=str(self.folder),
                           PYTHONPATH=os.pathsep.join(map(os.path.abspath, sys.path[1:])))
        result = subprocess.run([sys.executable, "-B", *arguments], cwd=self.folder, text=True,
                                env=environment, stdin=subprocess.DEVNULL, timeout=120,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(result.returncode, 0, result.stdout)
        self.assertNotRegex(result.stdout, "Traceback|:error:")
        return result.stdout

    def test_every_flowgraph_compiles_and_runs(self):
        shutil.copytree(EXAMPLES, self.folder, dirs_exist_ok=True)
        printed = {}
        for example in sorted(EXAMPLES.glob("*.grc")):
            with self.subTest(example.name):
                program = compile_flowgraph(example, self.folder)
                if "Qt.QApplication" in program.read_text():
                    self.assertIn("window open", self.run_python("-c", RUN_BRIEFLY, program))
                else:
                    printed[example.stem] = self.run_python(program)
        self.assertRegex(printed["ber_point"], r"100 errors in \d{5} frames")

    def test_the_simulation_shows_the_gain_of_training(self):
        table = self.run_python(EXAMPLES / "ber_simulation.py", "--ebn0", "6", "12",
                                "--max-frames", "20000", "-o", "ber.json")
        plain, trained, *_ = json.loads((self.folder / "ber.json").read_text())["points"]
        self.assertLess(trained["ber_high"], plain["ber_low"])
        self.assertRegex(table, rf"6.0 +{plain['ber']:.2e} +{trained['ber']:.2e}\n +12.0 +<")


if __name__ == "__main__":
    gr_unittest.run(qa_examples)
