# SPDX-License-Identifier: GPL-3.0-or-later
"""Usage: make_stub.py PACKAGE_DIRECTORY

Writes wbp_python.pyi from the signatures that pybind11 puts in its docstrings, and py.typed,
which tells type checkers to read it.
"""

import ast
import importlib
import inspect
import pathlib
import re
import sys
from typing import Any, Iterable, Iterator

HEADER = """\
# Generated from the bindings.
import os
import pathlib
from typing import (Any, Callable, ClassVar, Iterable, Iterator, Mapping, Optional, Sequence,
                    SupportsFloat, SupportsIndex, TypeVar, Union, overload)

import numpy
from numpy.typing import ArrayLike, NDArray

_gnuradio = Any  # GNU Radio's own classes have no stubs
_Item = TypeVar("_Item")
_Items = Union[Sequence[_Item], NDArray[Any]]
"""

# From the spellings of pybind11 2.9 to 3.0, to one that is valid Python.
SPELLINGS = [
    (r"\bself: [\w.]+", "self"),
    (r" = <[^>]*>", " = ..."),
    (r"(\*\*?(?:kw)?args)\b(?!:)", r"\1: Any"),
    (r"\b(numpy\.typing|typing|collections\.abc)\.", ""),
    (r"\bnumpy\.ndarray\b", "NDArray"),
    (r"\bnumpy\.bool_?\b|(?<=NDArray\[)bool\b", "numpy.bool_"),
    (r"\bAnnotated\[ArrayLike, [\w.]+\]", "ArrayLike"),
    (r"\b(SupportsFloat|SupportsInt) \| SupportsIndex\b", r"\1"),
    (r"\bSupportsInt\b", "int"),
    (r"\b(List|Dict|Tuple|Set)\[", lambda name: name[0].lower()),
    (r"\b(gnuradio\.wbp\.)?wbp_python\.(\w+)", r"_\2"),
    (r"\b(gnuradio|pmt)\.[\w.]+|\w+(::\w+)+", "_gnuradio"),
    (r"\bos\.PathLike\b", "Union[str, os.PathLike[str]]"),
    (r"\bNDArray\b(?!\[)", "NDArray[Any]"),
    (r"\b(function|Callable)\b(?![\[:])", "Callable[..., Any]"),
    (r"\bdict\b(?![\[:(])", "dict[str, Any]"),
    (r"\b(object|tuple|list)\b(?![\[:(])", "Any"),
]

# pybind11 names the type that it converts an argument to, and not all that it converts from.
CONVERSIONS = [
    (r"\bNDArray\[[\w.]+\]", "ArrayLike"),
    (r"\b(list|Sequence)\[", "_Items["),
    (r"\bdict\[", "Mapping["),
    (r"\bfloat\b(?!:)", "SupportsFloat"),
    (r"\bint\b(?!:)", "SupportsIndex"),
]


def rewritten(text: str, rules: Iterable[tuple[str, Any]]) -> str:
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text)
    return text


def python_signature(signature: str) -> str:
    arguments, _, result = rewritten(signature, SPELLINGS).rpartition(" -> ")
    return f"{rewritten(arguments, CONVERSIONS)} -> {result}"


def docstring(doc: Any) -> list[str]:
    escaped = (doc or "").strip().replace("\\", "\\\\").replace('"', '\\"')
    return f'"""{escaped}"""'.splitlines()


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for line in lines)


def definition(name: str, signature: str, doc: Any, *decorators: str) -> Iterator[str]:
    yield from decorators
    yield f"def {name}{signature}:"
    yield from indented(docstring(doc))


def function_stub(name: str, function: Any, *decorators: str) -> Iterator[str]:
    doc = function.__doc__ or ""
    overloaded = "Overloaded function." in doc
    start = rf"^\d+\. {name}" if overloaded else rf"\A{name}"
    overloads = re.split(start + r"(?=\()", doc, flags=re.MULTILINE)[1:]
    for overload in overloads:
        signature, _, text = overload.partition("\n")
        yield from definition(name, python_signature(signature), text,
                              *["@overload"] * overloaded, *decorators)
    if not overloads:
        yield from definition(name, "(*args: Any, **kwargs: Any) -> Any", doc, *decorators)


def property_stub(name: str, member: Any) -> Iterator[str]:
    stated = re.search(r" -> (.*)", member.fget.__doc__ or "")
    result = rewritten(stated[1], SPELLINGS) if stated else "Any"
    yield from definition(name, f"(self) -> {result}", member.__doc__, "@property")
    if member.fset:
        yield from definition(name, f"(self, value: {result}) -> None", "", f"@{name}.setter")


def members_stub(cls: Any) -> Iterator[str]:
    yield from docstring(cls.__doc__)
    if hasattr(cls, "__members__"):
        yield from (f"{name}: ClassVar[_{cls.__name__}]" for name in cls.__members__)
        yield from ("name: str", "value: int", "def __init__(self, value: int) -> None: ...",
                    "def __int__(self) -> int: ...")
        return
    for name, member in vars(cls).items():
        if re.match("_[^_]", name):  # pybind11's own
            continue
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
            base = member.__bases__[0]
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
    stub = "\n".join(module_stub(importlib.import_module("wbp_python"))) + "\n"
    ast.parse(stub)  # A stub that does not parse would stop every user's type checker.
    (package / "wbp_python.pyi").write_text(stub, encoding="utf-8")
    (package / "py.typed").touch()


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]))
