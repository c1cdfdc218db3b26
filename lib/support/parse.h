// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

namespace gr::wbp::core
{

enum class empty_pieces { drop, keep };

/// The pieces between any of the separators.
std::vector<std::string_view> split(std::string_view whole,
                                    std::string_view separators,
                                    empty_pieces empty = empty_pieces::drop);

/// Settings written as KEY=VALUE or KEY, without their spaces. Refuses a key that is
/// given two different values.
std::vector<std::pair<std::string, std::string>>
settings_in(const std::vector<std::string_view>& written);

/// The decimal number that is the whole of `digits`, if the type can hold it. It may not
/// have spaces or a plus sign, and is read the same in every locale.
template <class Number>
std::optional<Number> parse_number(std::string_view digits)
{
    Number value = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    return error == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

/// These take "inf" and "nan" too.
template <>
std::optional<float> parse_number(std::string_view digits);
template <>
std::optional<double> parse_number(std::string_view digits);

/// Decimal digits alone, with a value up to 2^30.
std::optional<int> parse_count(std::string_view digits);

/// Positions as the options take them: 0-3,8.
std::string as_ranges(const std::vector<int>& positions);

} // namespace gr::wbp::core
