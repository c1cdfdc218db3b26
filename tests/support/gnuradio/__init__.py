# SPDX-License-Identifier: GPL-3.0-or-later
"""Stands in for GNU Radio's package, so that its modules are found in PYTHONPATH's order.

GNU Radio searches its own folder first, where a package of gr-wbp would hide the build's.
"""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)
