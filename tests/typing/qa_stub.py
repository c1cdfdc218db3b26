# SPDX-License-Identifier: GPL-3.0-or-later
"""The type stub of this build, and how it is made."""

import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
import types
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = Path(os.environ.get("WBP_BIN", "build/bin")).resolve().parent / "python/gnuradio/wbp"
make_stub = types.SimpleNamespace(**runpy.run_path(str(ROOT / "python/make_stub.py")))


class qa_stub(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_well(self, *command):
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done

    @unittest.skipUnless(importlib.util.find_spec("mypy"), "mypy is not installed")
    def test_typed_programs_pass_and_mistakes_do_not(self):
        # A whole package in mypy's own folder comes before any that is installed.
        shutil.copytree(PACKAGE, self.folder / "gnuradio/wbp")
        (self.folder / "gnuradio/__init__.pyi").write_text(
            "from typing import Any\nanalog: Any\nblocks: Any\ndigital: Any\ngr: Any\n")
        programs = [ROOT / "tests/typing/user_program.py", ROOT / "tests/typing/mistakes.py",
                    ROOT / "examples/ber_simulation.py"]
        self.run_well(sys.executable, "-m", "mypy", "--strict", "--config-file=", *programs)

    def test_the_typed_program_runs(self):
        self.run_well(sys.executable, "-B", ROOT / "tests/typing/user_program.py")

    def test_old_and_new_versions_of_pybind11_give_the_same_signature(self):
        for signature in (
            "(a: numpy.ndarray[numpy.float32], b: List[int], c: Dict[str, float], d: function)"
            " -> Tuple[numpy.ndarray, List[int]]",
            "(a: numpy.ndarray[numpy.float32], b: list[int], c: dict[str, float], d: Callable)"
            " -> tuple[numpy.ndarray, list[int]]",
            "(a: typing.Annotated[numpy.typing.ArrayLike, numpy.float32], "
            "b: collections.abc.Sequence[typing.SupportsInt], "
            "c: collections.abc.Mapping[str, typing.SupportsFloat], d: collections.abc.Callable)"
            " -> tuple[numpy.ndarray, list[int]]",
        ):
            self.assertEqual(
                make_stub.python_signature(signature),
                "(a: ArrayLike, b: _Items[SupportsIndex], c: Mapping[str, SupportsFloat], "
                "d: Callable[..., Any]) -> tuple[NDArray[Any], list[int]]")

    def test_members_without_docstrings_take_anything(self):
        class plain:
            method = staticmethod(lambda: None)
            value = property(lambda self: None)

        lines = list(make_stub.members_stub(plain))
        self.assertIn("def method(*args: Any, **kwargs: Any) -> Any:", lines)
        self.assertIn("def value(self) -> Any:", lines)

    def test_a_failure_warns_and_leaves_no_old_stub(self):
        (self.folder / "wbp_python.py").write_text("raise ImportError('a broken module')")
        (self.folder / "wbp_python.pyi").touch()
        done = self.run_well("cmake", f"-DPYTHON={sys.executable}", f"-DPACKAGE={self.folder}",
                             "-P", ROOT / "cmake/make_stub.cmake")
        self.assertIn("a broken module", done.stderr)
        self.assertFalse((self.folder / "wbp_python.pyi").exists())


if __name__ == "__main__":
    unittest.main()
