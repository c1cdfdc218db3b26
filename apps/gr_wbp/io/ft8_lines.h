// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ft8/receiver.h"

#include <optional>
#include <string>

namespace gr::wbp::app
{

/// Seconds since midnight, from a name with a time such as _120015, or with a date and
/// then a time, as in 230412_0930, 20261224120015 and 2026-12-24T12:00:15Z.
std::optional<int> time_in_name(const std::string& path);

/// HHMMSS
std::string clock_text(double seconds);

/// To the nearest of so many steps in 1, and never -0.
double rounded(double value, double steps);

/// As jt9 prints it, but without the spaces and the line end after it.
std::string line_of(const core::ft8::protocol& mode,
                    double slot_time,
                    const core::ft8::reception& heard);

} // namespace gr::wbp::app
