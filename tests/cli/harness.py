# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the built programs as a user would, in a scratch folder."""

import json
import math
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

BIN = Path(os.environ.get("WBP_BIN", "build/bin")).resolve()


def words_of(*parts):
    """Splits text at spaces; a path or a list stays as it is."""
    words = []
    for part in parts:
        if isinstance(part, str):
            words += part.split()
        else:
            words += part if isinstance(part, list) else [str(part)]
    return words


class CommandTest(unittest.TestCase):
    program = "gr_wbp"

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_program(self, *parts, program=None, status=0, **options):
        options = {"input": b"", "stdout": subprocess.PIPE, **options}
        done = subprocess.run([BIN / (program or self.program), *words_of(*parts)],
                              cwd=self.folder, stderr=subprocess.PIPE, **options)
        self.assertEqual(done.returncode, status, done.stderr.decode(errors="replace"))
        return done

    def output(self, *parts, **options):
        return self.run_program(*parts, **options).stdout

    def json(self, *parts, **options):
        return json.loads(self.output(*parts, "--json", **options))

    def refused(self, status, expected, *parts, **options):
        done = self.run_program(*parts, status=status, **options)
        self.assertIn(expected, done.stderr.decode(errors="replace"))
        return done

    def start(self, command, **options):
        process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def wait_until(self, condition):
        """The deadline only ends a test that would hang, and says where."""
        deadline = time.monotonic() + 600
        while not condition():
            self.assertLess(time.monotonic(), deadline, "waited in vain")
            time.sleep(0.02)


class BerTest(CommandTest):
    def check(self, code, expected):
        """-ln(codeword BER) after 5 iterations, at 4, 5 and 6 dB."""
        points = self.json("sim --code", [code], f"--ebn0 4:{3 + len(expected)}:1",
                           "--frame-errors 600")["points"]
        self.assertEqual(len(points), len(expected))
        for point, figure in zip(points, expected):
            self.assertAlmostEqual(-math.log(point["codeword_ber"]), figure, delta=0.15)
