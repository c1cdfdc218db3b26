# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_wbp ft8 on recordings from the air, against the lists that came with them."""

import re
import unittest

from harness import CommandTest
from testing import shared_file


def texts_in(lines):
    return {re.sub("<.*?>", "<>", line.split("~")[1].strip().split("  ")[0])
            for line in lines.splitlines()}


class qa_ft8_recordings(CommandTest):
    def test_nearly_every_listed_message_is_heard_and_a_fifth_more(self):
        listed = missed = total = 0
        for path in shared_file("ft8").resolve().glob("*.wav"):
            expected = texts_in(path.with_suffix(".txt").read_text())
            listed += len(expected)
            heard = texts_in(self.output("ft8", path).decode())
            missed += len(expected - heard)
            total += len(heard)
        self.assertGreater(listed, 200)
        self.assertLess(missed, 0.02 * listed)
        self.assertGreater(total, 1.2 * listed)


if __name__ == "__main__":
    unittest.main()
