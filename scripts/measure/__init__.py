# SPDX-License-Identifier: GPL-3.0-or-later
"""The measurements behind the documentation, run by scripts/figures."""
