// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "train/auto/trials.h"

#include <string>
#include <vector>

namespace gr::wbp::core
{

struct effort_choice {
    int effort;
    std::string verdict;
    std::vector<std::string> evidence; ///< a line for each effort that was tried
};

/// The least effort that loses few more frames than a high one, at this SNR. It takes
/// about a quarter of the `allowance` of work.
effort_choice least_effort(model tried, double ebn0_db, double allowance, trials& runner);

} // namespace gr::wbp::core
