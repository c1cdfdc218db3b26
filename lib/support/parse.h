// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace gr::wbp::core
{

/// The pieces between any of the separators. None is empty.
std::vector<std::string_view> split(std::string_view whole, std::string_view separators);

/// Decimal digits alone, with a value up to 2^30.
std::optional<int> parse_count(std::string_view digits);

} // namespace gr::wbp::core
