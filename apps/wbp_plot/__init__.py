# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_wbp_plot: draws the files that gr_wbp writes."""
