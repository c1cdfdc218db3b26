# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_wbp sim on the published matrices in ../shared."""

import unittest
from pathlib import Path

from harness import BerTest

SHARED = Path("../shared").resolve()


@unittest.skipUnless(SHARED.exists(), "../shared is absent")
class PlainBp(BerTest):
    def test_kaiserslauterns_matrices(self):
        self.check(str(SHARED / "matrices/bch_63_36_cr.alist"), [4.18, 5.41, 6.99])
        self.check(str(SHARED / "matrices/bch_127_64_cr.alist"), [3.33, 4.35, 5.69])


if __name__ == "__main__":
    unittest.main()
