# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists this build's public names, one promise a line.

A compatible change only adds lines.
"""

import hashlib
import inspect
import re
import subprocess

import numpy as np
from gnuradio import wbp

from testing import GR_WBP
from testing_grc import grc_platform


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


def model_names():
    """The words for no bit and for each single bit fix an encoder, even one with a mask."""
    for name in wbp.model.shipped_names():
        model = wbp.model(name)
        words = wbp.encode(model, np.eye(model.k + 1, model.k))
        digest = hashlib.sha256(words.tobytes()).hexdigest()[:16]
        yield f"{name} ({model.n},{model.k}) encodes as {digest}"


def public_names():
    kinds = dict(python=python_names, grc=grc_names, command=command_names, model=model_names)
    return {f"{kind}: {name}" for kind, names in kinds.items() for name in names()}
