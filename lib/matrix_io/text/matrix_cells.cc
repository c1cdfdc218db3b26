// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/text/matrix_text.h"
#include "support/limits.h"
#include "support/parse.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

/// True for `1,0;0,0` and `1,0 0,0`, where something else parts the cells.
bool has_decimal_commas(std::string_view line)
{
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    line = line.substr(0, line.find_last_not_of(" \t\n;|") + 1);
    line.remove_prefix(std::min(line.find_first_not_of(" \t\n;|"), line.size()));
    for (auto i = line.find(','); i != std::string_view::npos; i = line.find(',', i + 1))
        if (i == 0 || i + 1 == line.size() || !is_digit(line[i - 1]) ||
            !is_digit(line[i + 1]) ||
            line.substr(
                std::min(line.find_first_not_of("0123456789", i + 1), line.size()), 1) ==
                ",")
            return false;
    return line.find_first_of(" \t;|") != std::string_view::npos;
}

} // namespace

std::vector<std::string_view> text_line::cells(std::size_t most) const
{
    const bool decimal =
        text.find(',') != std::string_view::npos && has_decimal_commas(text);
    std::vector<std::string_view> found;
    bool quoted = false;
    std::size_t start = 0;
    for (std::size_t i = 0; i <= text.size(); ++i) {
        const char c = i < text.size() ? text[i] : ' ';
        quoted = quoted != (c == '"');
        if (c == ' ' || c == '\t' || c == '\n' || c == ';' || c == '|' || c == '"' ||
            (c == ',' && !decimal && !quoted)) {
            if (i > start)
                found.push_back(text.substr(start, i - start));
            if (found.size() > most)
                fail("more entries than the limit of ", most);
            start = i + 1;
        }
    }
    return found;
}

int text_line::count(std::string_view cell) const
{
    const auto value = cell_value(cell);
    if (!value || !(*value >= 0) || *value != std::floor(*value))
        fail("expected a whole number from 0, not ", quoted_cell(cell));
    if (*value > limits::edges)
        fail(quoted_cell(cell),
             " is past the limits of ",
             limits::columns,
             " columns, ",
             limits::rows,
             " rows and ",
             limits::edges,
             " ones");
    return int(*value);
}

bool text_line::bit(std::string_view cell) const
{
    const auto value = cell_value(cell);
    if (value != 0.0 && value != 1.0)
        fail("expected 0 or 1, not ", quoted_cell(cell));
    return value == 1.0;
}

std::optional<double> cell_value(std::string_view cell)
{
    if (cell.size() == 1 && cell[0] >= '0' && cell[0] <= '9')
        return cell[0] - '0';
    if (cell == "True" || cell == "TRUE" || cell == "true")
        return 1;
    if (cell == "False" || cell == "FALSE" || cell == "false")
        return 0;

    char digits[64];
    if (cell.size() > 1 && cell[0] == '+')
        cell.remove_prefix(1);
    if (cell.empty() || cell.size() > sizeof digits)
        return {};
    const char* end = std::replace_copy(cell.begin(), cell.end(), digits, ',', '.');
    return parse_number<double>({ digits, std::size_t(end - digits) });
}

bool says_missing(std::string_view cell)
{
    constexpr std::string_view marks[] = { "na",      "n/a",     "<na>",  "null",
                                           "none",    "missing", "#n/a",  "#nv",
                                           "#div/0!", "#value!", "#num!", "#name?",
                                           "#ref!",   "#null!" };
    const std::string written = lower_case(cell.substr(0, 10));
    // Microsoft's C library prints 1.#IND and 1.#QNAN.
    return std::count(std::begin(marks), std::end(marks), written) > 0 ||
           written.find("1.#ind") < 2 || written.find("1.#qnan") < 2;
}

std::string lower_case(std::string_view text)
{
    std::string letters(text);
    for (char& c : letters)
        c = c >= 'A' && c <= 'Z' ? char(c | 0x20) : c;
    return letters;
}

std::string quoted_cell(std::string_view cell)
{
    constexpr std::size_t longest = 30;
    std::string shown(cell.substr(0, longest));
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return "'" + shown + (cell.size() > longest ? "...'" : "'");
}

} // namespace gr::wbp::core
