# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists this build's public names, one promise a line.

A compatible change only adds lines.
"""

import functools
import hashlib
import inspect
import re
import subprocess
import warnings

import numpy as np
from gnuradio import wbp

from testing import GR_WBP
from testing_grc import grc_platform

# 5G's sizes lie on both sides of each edge of the rules for the base graph and the lifting
# size, whether or not those count a CRC. tests/data/standard_words.txt has many more names.
STANDARDS = """
    nr_ldpc_400_292 nr_ldpc_400_293 nr_ldpc_400_308 nr_ldpc_400_309 nr_ldpc_1000_670
    nr_ldpc_1000_671 nr_ldpc_1000_686 nr_ldpc_1000_687 nr_ldpc_6000_3824 nr_ldpc_6000_3825
    nr_ldpc_6000_3840 nr_ldpc_6000_3841 nr_ldpc_15359_3840 nr_ldpc_15360_3840 nr_ldpc_16000_3841
    nr_ldpc_1500_192 nr_ldpc_1500_193 nr_ldpc_1500_560 nr_ldpc_1500_561 nr_ldpc_1500_640
    nr_ldpc_1500_641 nr_ldpc_6000_3840,bg=2 nr_ldpc_708_243,bg=1 nr_ldpc_800_400,rv=1
    nr_ldpc_800_400,rv=2 nr_ldpc_800_400,rv=3,qm=4 nr_ldpc_3000_1000,qm=10
    nr_ldpc_9000_1200,qm=6,rv=2,bg=1 nr_polar_64_19 nr_polar_64_20 nr_polar_128_64 wifi_648_324
    wifi_1944_1620 dvbs2_16200_7200 dvbt2_16200_9720 dvbs2_64800_32400 dvbs2_bch_7200_7032
    dvbt2_bch_32400_32208 ccsds_64_56 ccsds_2048_1024 ccsds_8160_7136""".split()


def split_arguments(text):
    """Splits at the commas outside brackets."""
    arguments, depth = [""], 0
    for letter in text:
        depth += (letter in "([{") - (letter in ")]}")
        if letter == "," and depth == 0:
            arguments.append("")
        else:
            arguments[-1] += letter
    return [argument.strip() for argument in arguments if argument]


def calls(signature):
    """Each way to fill the positions of a pybind11 signature, and each keyword's default."""
    positions, required_keywords, keyword_only = [], [], False
    for argument in split_arguments(signature):
        name, default = re.match(r"[^:]*", argument)[0], argument.partition(" = ")[2]
        if name.startswith("*"):
            keyword_only = True
        elif name != "self":
            if default:
                yield f"{name}={default}"
            if not keyword_only:
                positions.append((name, default))
            elif not default:
                required_keywords.append(name + "=")
    least = sum(not default for _, default in positions)
    for count in range(least, len(positions) + 1):
        yield ", ".join([name for name, _ in positions[:count]] + required_keywords)


def function_names(path, function):
    doc = function.__doc__ or ""
    for signature in re.findall(r"^(?:\d+\. )?\w+\((.*)\) -> ", doc, re.M):
        yield from (f"{path}({call})" for call in calls(signature))
    if "**kwargs" in doc:  # which only the docstring names
        yield from (f"{path}({name}=)" for name in re.findall(r"^(\w+): ", doc, re.M))


def class_names(path, kind):
    yield from (f"{path} is a {base.__name__}" for base in kind.__mro__[1:]
                if base.__module__.startswith("gnuradio.") and "accepter" not in base.__name__)
    if hasattr(kind, "__members__"):
        yield from (f"{path}.{name} = {int(value)}" for name, value in kind.__members__.items())
        return
    yield from function_names(path, kind.__init__)
    ours = [base for base in kind.__mro__ if base.__module__.startswith(wbp.__name__)]
    for name in {name for base in ours for name in vars(base) if name[0] != "_"}:
        member = getattr(kind, name)
        if isinstance(member, property):
            yield f"{path}.{name}"
            if member.fset:
                yield f"{path}.{name} can be set"
        else:
            yield from function_names(f"{path}.{name}", member)


def python_names():
    for name, member in vars(wbp).items():
        if name[0] != "_" and not inspect.ismodule(member):
            yield from (class_names if inspect.isclass(member) else function_names)(name, member)


def grc_names():
    """A flowgraph may leave a parameter out, so the defaults count too."""
    flowgraph = grc_platform().make_flow_graph()
    for key in [key for key in grc_platform().blocks if "wbp" in key]:
        block = flowgraph.new_block(key)
        for name in (field["id"] for field in block.parameters_data):
            if name not in ("id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment"):
                yield f"{key} {name} is {block.params[name].value!r} by default"
                yield from (f"{key} {name} may be {option}"
                            for option in block.params[name].options)
        block.rewrite()
        for side, ports in (("input", block.sinks), ("output", block.sources)):
            for port in ports:
                yield f"{key} {side} {port.key} carries {port.dtype}"
                if port.optional or port.hidden:
                    yield f"{key} {side} {port.key} may stay open"
        if any(not (port.optional or port.hidden) for port in block.ports()):
            needed = [port.key for port in block.ports() if not (port.optional or port.hidden)]
            yield f"{key} needs only the ports {' '.join(needed)}"


def command_names():
    def help_of(*command):
        return subprocess.check_output([*command, "--help"], text=True)

    programs = {f"gr_wbp {command}": help_of(GR_WBP, command)
                for command in re.findall(r"^  (\w+) ", help_of(GR_WBP), re.M)}
    programs["gr_wbp_plot"] = help_of(GR_WBP.with_name("gr_wbp_plot"))
    for program, text in programs.items():
        for line in re.findall(r"^  (-.*?)(?:  |$)", text, re.M):
            yield from (f"{program} {flag}" for flag in re.findall(r"(?<![\w-])--?\w[\w-]*", line))


def digest_of(words):
    return hashlib.sha256(words.tobytes()).hexdigest()[:16]


def air_digest(model):
    """Of the words for a few fixed messages, which is quick at any length."""
    messages = np.frombuffer(hashlib.shake_128().digest(4 * model.k), np.uint8) & 1
    return digest_of(wbp.encode(model, messages.reshape(4, -1)))


def model_names():
    """The words for no bit and for each single bit fix an encoder, even one with a mask."""
    for name in wbp.model.shipped_names():
        model = wbp.model(name)
        words = wbp.encode(model, np.eye(model.k + 1, model.k))
        yield f"{name} ({model.n},{model.k}) encodes as {digest_of(words)}"


def standard_names():
    for name in STANDARDS:
        yield f"{name} encodes as {air_digest(wbp.model(name))}"


def crc_names():
    listed = subprocess.check_output([GR_WBP, "list"], text=True)
    for name in re.findall(r"(?<= )crc-\S+", listed):
        with warnings.catch_warnings(record=True):  # two names get a note
            model = wbp.model.from_code("uncoded_96", wbp.code_options(crc=name))
        yield f"{name} encodes as {air_digest(model)}"


@functools.cache
def public_names():
    kinds = dict(python=python_names, grc=grc_names, command=command_names, model=model_names,
                 standard=standard_names, crc=crc_names)
    return {f"{kind}: {name}" for kind, names in kinds.items() for name in names()}
