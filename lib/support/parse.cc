// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/parse.h"

#include "support/error.h"

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <string>

#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif

namespace gr::wbp::core
{
namespace
{

/// As std::from_chars, which libc++ has only for integers before version 20.
template <class Real>
std::optional<Real> parse_real(std::string_view digits,
                               Real (*convert)(const char*, char**, locale_t))
{
    // The C library would also take leading spaces, a plus sign and hexadecimal.
    if (digits.empty() || digits[0] == '+' ||
        digits.find_first_of(" \t\n\v\f\rxX") != std::string_view::npos)
        return {};
    static locale_t classic = newlocale(LC_ALL_MASK, "C", nullptr);
    const std::string terminated(digits);
    char* stop = nullptr;
    errno = 0;
    const Real value = convert(terminated.c_str(), &stop, classic);
    const bool out_of_range = errno == ERANGE && (value == 0 || std::isinf(value));
    if (out_of_range || stop != terminated.c_str() + terminated.size())
        return {};
    return value;
}

} // namespace

std::vector<std::string_view>
split(std::string_view whole, std::string_view separators, empty_pieces empty)
{
    std::vector<std::string_view> pieces;
    for (std::size_t start = 0, end = 0; start <= whole.size(); start = end + 1) {
        end = std::min(whole.find_first_of(separators, start), whole.size());
        if (end > start || empty == empty_pieces::keep)
            pieces.push_back(whole.substr(start, end - start));
    }
    return pieces;
}

template <>
std::optional<float> parse_number(std::string_view digits)
{
    return parse_real(digits, strtof_l);
}

template <>
std::optional<double> parse_number(std::string_view digits)
{
    return parse_real(digits, strtod_l);
}

std::vector<std::pair<std::string, std::string>>
settings_in(const std::vector<std::string_view>& written)
{
    std::vector<std::pair<std::string, std::string>> settings;
    for (const std::string_view each : written) {
        const auto sides = split(each, "= ");
        if (sides.empty() || sides.size() > 2)
            refuse("'", each, "' is not a setting such as KEY=VALUE");
        const std::string key(sides[0]), value(sides.size() == 2 ? sides[1] : "");
        for (const auto& earlier : settings)
            if (earlier.first == key && earlier.second != value)
                refuse(key, " is given twice, as ", earlier.second, " and as ", value);
        settings.emplace_back(key, value);
    }
    return settings;
}

std::optional<int> parse_count(std::string_view digits)
{
    const auto value = parse_number<unsigned>(digits);
    if (!value || *value > 1U << 30)
        return {};
    return int(*value);
}

std::string as_ranges(const std::vector<int>& positions)
{
    std::string text;
    for (std::size_t first = 0, last = 0; first < positions.size(); first = ++last) {
        while (last + 1 < positions.size() && positions[last + 1] == positions[last] + 1)
            ++last;
        text += (first > 0 ? "," : "") + std::to_string(positions[first]);
        if (last > first)
            text += '-' + std::to_string(positions[last]);
    }
    return text;
}

} // namespace gr::wbp::core
