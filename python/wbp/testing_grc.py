# SPDX-License-Identifier: GPL-3.0-or-later
"""GRC's own compiler, with this build's block definitions."""

import functools
import os
import pathlib

import yaml
from gnuradio import gr
from gnuradio.grc.core import Constants, platform

from testing import BUILD


@functools.cache
def grc_platform():
    os.environ["GRC_BLOCKS_PATH"] = str(BUILD / "share/gnuradio/grc/blocks")
    Constants.CACHE_FILE = os.devnull
    yaml.SafeLoader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # much faster
    made = platform.Platform(name="gr-wbp tests", prefs=gr.prefs(), version=gr.version(),
                             version_parts=(gr.major_version(), gr.api_version(),
                                            gr.minor_version()))
    made.build_library()
    return made


def compile_flowgraph(path, folder):
    """Writes a .grc file's program in a folder and returns its path, or raises ValueError."""
    flowgraph = grc_platform().make_flow_graph(str(path))
    flowgraph.rewrite()
    flowgraph.validate()
    if not flowgraph.is_valid():
        raise ValueError("\n".join(flowgraph.get_error_messages()))
    generator = grc_platform().Generator(flowgraph, str(folder))
    generator.write()
    return pathlib.Path(generator.file_path)
