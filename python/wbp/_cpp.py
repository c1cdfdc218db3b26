# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes GRC's fields, which are Python, as C++. Only the templates in grc/ use this."""

import re
import string

PLAIN_LETTERS = set((string.ascii_letters + string.digits + " _-+.,:/").encode())


def literal(known: object) -> str:
    if known is None:
        return "std::nullopt"
    if isinstance(known, bool):
        return str(known).lower()
    if isinstance(known, str):  # GRC misreads \" and \', so these are octal too
        return '"%s"' % "".join(chr(byte) if byte in PLAIN_LETTERS else f"\\{byte:03o}"
                                for byte in known.encode())
    if isinstance(known, (list, tuple, range)):
        return "{%s}" % ", ".join(map(literal, known))
    return repr(known)


def value(field: str) -> str:
    """A field that uses a variable stays as it is typed, as in GNU Radio's own blocks."""
    try:
        return literal(eval(str(field) or "[]", {}))
    except (NameError, SyntaxError):
        return str(field)


def constellation(field: str) -> str:
    if str(field) == "None":
        return "nullptr"
    return re.sub(r"digital\.(\w+)\(\)(\.base\(\))?", r"digital::\1::make()", str(field))


def options(kind: str, **fields: str) -> str:
    """An expression for a struct that has these members set."""
    members = "".join(f"    _set.{name} = {value(field)};\n" for name, field in fields.items())
    return f"[&] {{\n    wbp::{kind} _set;\n{members}    return _set;\n}}()"


def make(name: str, kind: str, *arguments: str, **fields: str) -> str:
    """The statement that makes a block, through its options if any are given."""
    values = [*map(value, arguments), *([options(f"{kind}::options", **fields)] if fields else [])]
    return f"this->{name} = wbp::{kind}::{'make_with' if fields else 'make'}({', '.join(values)});"
