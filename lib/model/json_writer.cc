// SPDX-License-Identifier: GPL-3.0-or-later
#include "model/json_writer.h"

#include "support/parse.h"

#include <nlohmann/json.hpp>

#include <array>
#include <charconv>
#include <cmath>

namespace gr::wbp::core::json_text
{
namespace
{

template <class Real>
std::string shortest(Real value)
{
    if (value == 0 && std::signbit(value))
        return "-0.0"; // "-0" would read back as an integer
    std::array<char, 32> digits{};
    char* start = digits.data();
    return { start, std::to_chars(start, start + digits.size(), value).ptr };
}

std::string block(char open, const std::vector<std::string>& entries, char close)
{
    std::string out(1, open);
    for (const auto& entry : entries) {
        out += out.size() == 1 ? "\n  " : ",\n  ";
        for (const char c : entry)
            c == '\n' ? out.append("\n  ") : out.append(1, c);
    }
    return out + (entries.empty() ? "" : "\n") + close;
}

} // namespace

std::string of(const std::string& text)
{
    return nlohmann::json(text).dump(
        -1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string of(double value) { return shortest(value); }

std::string of(float value)
{
    // JSON readers parse to double first, and rounding twice changes a few floats.
    const std::string digits = shortest(value);
    const double parsed = parse_number<double>(digits).value_or(0);
    return float(parsed) == value ? digits : of(double(value));
}

std::string rows(const std::vector<std::string>& entries)
{
    return block('[', entries, ']');
}

std::string object(const members& entries)
{
    std::vector<std::string> lines;
    for (const auto& [key, value] : entries)
        lines.push_back(of(key) + ": " + value);
    return block('{', lines, '}');
}

} // namespace gr::wbp::core::json_text
