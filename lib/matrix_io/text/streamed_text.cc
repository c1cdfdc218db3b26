// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/text/streamed_text.h"

#include "matrix_io/text/matrix_text.h"
#include "support/files.h"

#include <algorithm>
#include <cctype>

namespace gr::wbp::core
{

bool is_text_of_numbers(std::string_view start)
{
    const std::string_view mark = wide_mark_of(start);
    const std::size_t unit = std::max<std::size_t>(mark.size(), 1);
    std::size_t letters = 0, tabular = 0, foreign = 0;
    for (std::size_t at = mark.size(); at + unit <= start.size(); at += unit) {
        const std::string_view bytes = start.substr(at, unit);
        const char c = letter_of(bytes, mark);
        if (bytes.find_first_not_of('\0') == std::string_view::npos ||
            (c != 0 && c != '\x1A' && std::isprint(c) == 0 && std::isspace(c) == 0))
            return false;
        // A letter of UTF-8 counts once.
        const bool continues = unit == 1 && at > 0 && (start[at - 1] & 0x80) != 0 &&
                               (start[at] & 0xC0) == 0x80;
        letters += c != 0;
        foreign += c == 0 && !continues;
        tabular += std::isdigit(c) != 0 || c == ',' || c == ';';
    }
    // A negative float has one byte in four that is not ASCII.
    return 5 * foreign <= letters + 3 && 8 * tabular > letters;
}

std::string_view wide_mark_of(std::string_view start)
{
    using namespace std::string_view_literals;
    for (const std::string_view mark :
         { "\xFF\xFE\0\0"sv, "\0\0\xFE\xFF"sv, "\xFF\xFE"sv, "\xFE\xFF"sv })
        if (start.substr(0, mark.size()) == mark)
            return mark;
    return {};
}

char letter_of(std::string_view unit, std::string_view mark)
{
    const std::size_t low = mark.empty() || mark[0] == '\xFF' ? 0 : unit.size() - 1;
    const bool plain = unit.find_first_not_of('\0') == low &&
                       unit.find_last_not_of('\0') == low && (unit[low] & 0x80) == 0;
    return plain ? unit[low] : '\0';
}

std::string plain_line(std::string_view bytes, std::string_view mark, int line)
{
    std::string plain(bytes);
    if (!mark.empty()) {
        plain.resize(plain.size() - plain.size() % mark.size());
        plain = normalise_text(plain.insert(0, mark), text("line ", line));
    }
    if (std::any_of(
            plain.begin(), plain.end(), [](char c) { return c < ' ' || c > '~'; }))
        make_plain(plain);
    std::replace_if(
        plain.begin(),
        plain.end(),
        [](char c) { return c == '[' || c == ']' || c == '\0'; },
        ' ');
    return plain;
}

} // namespace gr::wbp::core
