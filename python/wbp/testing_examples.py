# SPDX-License-Identifier: GPL-3.0-or-later
"""Loads an example's flowgraph into this process, to drive it and look inside."""

import functools
import importlib
import os
import sys
import tempfile

from gnuradio import gr
from PyQt5 import Qt

from testing_grc import compile_flowgraph


@functools.cache
def example(name):
    """The top block class that GRC makes of examples/NAME.grc."""
    gr.logging().set_default_level(gr.log_levels.critical)
    with tempfile.TemporaryDirectory() as folder:
        compile_flowgraph(f"examples/{name}.grc", folder)
        sys.path.append(folder)
        importlib.invalidate_caches()
        try:
            return getattr(importlib.import_module(name), name)
        finally:
            sys.path.remove(folder)


@functools.cache
def qt_application():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return Qt.QApplication([])
