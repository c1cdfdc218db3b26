// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/search/osd.h"

namespace gr::wbp::core
{

/// What an effort from 1 to limits::effort means for a code.
struct effort_plan {
    osd_limits search;
    /// BP's codeword stands, without OSD, from these base-2 log odds up.
    float trusted_odds;
};

effort_plan plan_effort(int effort, const code& decoded);

} // namespace gr::wbp::core
