# SPDX-License-Identifier: GPL-3.0-or-later
"""Usage: make_stub.py PACKAGE_DIRECTORY

Writes wbp_python.pyi from the signatures that pybind11 puts in its docstrings.
"""

import importlib
import inspect
import pathlib
import re
import sys
from typing import Any, Iterator

HEADER = """\
# Generated from the bindings.
import os
from typing import (Any, Callable, ClassVar, Dict, Iterable, List, Optional, Tuple, Union,
                    overload)

import numpy
import numpy.typing

_gnuradio = Any  # GNU Radio's own classes have no stubs
"""

# pybind11's spellings, and Python's.
REWRITES = [
    (r"\bself: [\w.]+", "self"),
    (r" = <[^>]*>", " = ..."),
    (r"\b(gnuradio\.wbp\.)?wbp_python\.(\w+)", r"_\2"),
    (r"\b(gnuradio|pmt)\.[\w.]+", "_gnuradio"),
    (r"\bos\.PathLike\b", "Union[str, os.PathLike[str]]"),
    (r"\bnumpy\.ndarray\[", "numpy.typing.NDArray["),
    (r"\bnumpy\.ndarray\b", "numpy.typing.NDArray[Any]"),
    (r"(: |-> )dict\b", r"\1Dict[str, Any]"),
    (r"(: |-> )(object|function|tuple|list)\b", r"\1Any"),
    (r"(\*\*?(?:kw)?args)\b", r"\1: Any"),
]


def definition(name: str, signature: str, doc: str, *decorators: str) -> Iterator[str]:
    for pattern, replacement in REWRITES:
        signature = re.sub(pattern, replacement, signature)
    yield from decorators
    yield f"def {name}{signature}:"
    yield from indented(f'r"""{doc.strip()}\n"""'.splitlines())


def indented(lines: Any) -> Iterator[str]:
    return (f"    {line}" for line in lines)


def function_stub(name: str, function: Any, *decorators: str) -> Iterator[str]:
    overloaded = "Overloaded function." in function.__doc__
    start = rf"^\d+\. {name}" if overloaded else rf"\A{name}"
    for overload in re.split(start + r"(?=\()", function.__doc__, flags=re.MULTILINE)[1:]:
        signature, _, doc = overload.partition("\n")
        yield from definition(name, signature, doc, *["@overload"] * overloaded, *decorators)


def property_stub(name: str, member: Any) -> Iterator[str]:
    result = member.fget.__doc__.splitlines()[0].rpartition(" -> ")[2]
    yield from definition(name, f"(self) -> {result}", member.__doc__ or "", "@property")
    if member.fset:
        yield from definition(name, f"(self, value: {result}) -> None", "", f"@{name}.setter")


def members_stub(cls: Any) -> Iterator[str]:
    yield from f'r"""{cls.__doc__.strip()}\n"""'.splitlines()
    if hasattr(cls, "__members__"):
        yield from (f"{name}: ClassVar[_{cls.__name__}]" for name in cls.__members__)
        yield from ("name: str", "value: int", "def __init__(self, value: int) -> None: ...",
                    "def __int__(self) -> int: ...")
        return
    for name, member in vars(cls).items():
        if isinstance(member, property):
            yield from property_stub(name, member)
        elif isinstance(member, staticmethod):
            yield from function_stub(name, member.__func__, "@staticmethod")
        elif type(member).__name__ == "instancemethod":
            yield from function_stub(name, member)


def module_stub(module: Any) -> Iterator[str]:
    yield HEADER
    for name, member in vars(module).items():
        if inspect.isclass(member):
            base = member.__base__
            if base.__module__ == module.__name__:
                yield f"class {name}({base.__name__}):"
            elif base.__module__.startswith("gnuradio"):
                yield f"class {name}(_gnuradio):  # type: ignore[misc]"
            else:
                yield f"class {name}:"
            yield from indented(members_stub(member))
            yield f"_{name} = {name}  # a name that no method hides\n"
        elif inspect.isbuiltin(member):
            yield from function_stub(name, member)


def main(package: pathlib.Path) -> None:
    sys.path.insert(0, str(package))
    lines = module_stub(importlib.import_module("wbp_python"))
    (package / "wbp_python.pyi").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]))
