// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/text/matrix_text.h"

#include "matrix_io/matrix_formats.h"
#include "matrix_io/shift_table.h"
#include "matrix_io/text/row_labels.h"
#include "matrix_io/text/script_ending.h"
#include "support/limits.h"
#include "support/parse.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

constexpr auto nowhere = std::string_view::npos;
constexpr std::size_t longest_notes = 1 << 16;
constexpr char filler[] = " \t\n,;|\"";

/// Undoes what word processors, PDF viewers and DOS do to spaces and minus signs.
void plain_punctuation(std::string& content)
{
    constexpr std::pair<std::string_view, std::string_view> swaps[] = {
        { "\u00A0", "  " },  { "\u2009", "   " }, { "\u202F", "   " },
        { "\u200B", "   " }, { "\u3000", "   " }, { "\uFEFF", "   " },
        { "\u2212", "  -" }, { "\u2013", "  -" }, { "\f", " " },
        { "\x1A", " " }
    };
    for (const auto& [odd, plain] : swaps)
        for (auto at = content.find(odd); at != nowhere; at = content.find(odd, at))
            content.replace(at, odd.size(), plain);
}

/// East Asian keyboards type digits and punctuation in full-width forms.
void narrow_wide_forms(std::string& content)
{
    std::size_t kept = 0;
    for (std::size_t i = 0; i < content.size(); ++i) {
        const std::string_view letter = std::string_view(content).substr(i, 3);
        if (letter >= "\uFF01" && letter <= "\uFF3F" && letter.size() == 3) {
            content[kept++] = char(letter[2] - '\x81' + '!');
            i += 2;
        } else {
            content[kept++] = content[i];
        }
    }
    content.resize(kept);
}

/// A spreadsheet's error value, such as #N/A, must not hide its row as a comment would.
bool starts_comment(std::string_view rest)
{
    if (rest[0] != '#')
        return rest[0] == '%' || rest.substr(0, 2) == "//" || rest.substr(0, 3) == "```";
    const std::size_t end = rest.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0", 1);
    const std::string_view word = rest.substr(0, end);
    return word != "#N/A" && word != "#NV" &&
           (end == 1 || end == nowhere || (rest[end] != '!' && rest[end] != '?'));
}

void blank_comments(std::string& content)
{
    bool comment = false;
    for (std::size_t i = 0; i < content.size(); ++i) {
        comment = content[i] != '\n' &&
                  (comment || starts_comment(std::string_view(content).substr(i)));
        if (comment)
            content[i] = ' ';
    }
}

bool holds_only_numbers(const text_line& line)
{
    const auto cells = line.cells();
    return std::all_of(cells.begin(), cells.end(), [](std::string_view cell) {
        return cell.find_first_not_of("0123456789+-.,[]{}()") == nowhere ||
               cell_value(cell);
    });
}

/// R puts "[,1]" above the first column and "[1,]" before each row.
bool is_printed_by_r(std::string_view line)
{
    const std::size_t comma = line.find(',');
    return line.find("[,1]") != nowhere ||
           (comma != nowhere && comma == line.rfind(',') &&
            line.substr(comma, 3) == ",] ");
}

/// Where a matrix opens, as in `H = [1 0` or `array([[1, 0`, but not in `[15,7] code`.
std::size_t find_opening(const text_line& line)
{
    constexpr int most_tried = 4;
    if (is_printed_by_r(line.text))
        return nowhere;
    std::size_t at = line.text.find_first_of("[{");
    if (at == line.text.find_first_not_of(filler) &&
        line.text[line.text.find_last_not_of(filler)] == ']')
        return at;
    for (int tried = 0; at != nowhere && tried < most_tried; ++tried) {
        const std::size_t before = line.text.substr(0, at).find_last_not_of(" \t");
        const std::string_view rest = line.text.substr(at + 1);
        const std::size_t first = std::min(rest.find_first_not_of("[{ \t"), rest.size());
        const std::string_view row =
            rest.substr(first, rest.find_first_of("]};", first) - first);
        const bool bits = row.find_first_of("23456789") == nowhere;
        const bool closed =
            rest.find(';') == nowhere && rest.find_first_of("]}") != nowhere;
        const bool argument = before != nowhere && line.text[before] == ',' &&
                              line.text.find('(') < before && (!closed || first > 0);
        if ((before == nowhere || argument ||
             std::string_view("=(:").find(line.text[before]) != nowhere) &&
            holds_only_numbers({ line.number, row }) && (bits || !closed || first > 0))
            return at;
        at = line.text.find_first_of("[{", at + 1);
    }
    return nowhere;
}

/// Skipping a row with a typing error in it, as if it were a title, would change the
/// code.
bool is_title(const text_line& line)
{
    if (line.text.find_first_not_of(" \t-=_*+") == nowhere &&
        line.text.find("- ") == nowhere)
        return true;
    if (line.text.find("Columns 1 through") != nowhere ||
        line.text.find("Columns 1 and") != nowhere || holds_only_numbers(line))
        return false;
    std::size_t data = 0, words = 0;
    for (const auto cell : line.cells()) {
        const auto bits = std::count_if(
            cell.begin(), cell.end(), [](char c) { return c == '0' || c == '1'; });
        if (cell_value(cell) || cell == "-")
            data += 1;
        else if (std::size_t(bits) + 2 >= cell.size() && bits > 4)
            data += bits;
        else
            words += 1;
    }
    return data <= 3 * words;
}

void add_line(std::vector<text_line>& lines, const text_line& line)
{
    if (line.text.find_first_not_of(filler) == nowhere)
        return;
    if (lines.size() > std::size_t{ limits::edges })
        line.fail("more lines than the limit of ", limits::edges);
    lines.push_back(line);
}

/// Such rows say neither how many columns there are, nor at which end they start.
void refuse_rows_as_numbers(const std::vector<text_line>& titles)
{
    for (const text_line& line : titles)
        for (const std::string_view cell : line.cells())
            if (const auto start = lower_case(cell.substr(0, 2));
                start == "0x" || start == "0b")
                line.fail(quoted_cell(cell),
                          " is a row written as a ",
                          start == "0x" ? "hexadecimal" : "binary",
                          " number, which gives neither the number of columns nor their "
                          "order; write each row in zeros and ones");
}

} // namespace

void make_plain(std::string& content)
{
    plain_punctuation(content);
    narrow_wide_forms(content);
}

matrix_text::matrix_text(std::string content) : d_content(std::move(content))
{
    make_plain(d_content);
    d_start = d_content.substr(0, longest_notes);
    blank_comments(d_content);

    const std::string_view all = d_content;
    int number = 0;
    for (std::size_t start = 0, end = 0; start <= all.size(); start = end + 1) {
        end = std::min(all.find('\n', start), all.size());
        const text_line line{ ++number, all.substr(start, end - start) };
        if (d_lines.empty() && line.text.find_first_not_of(filler) != nowhere) {
            const std::size_t opening = find_opening(line);
            if (opening != nowhere) {
                d_opening = line.text.substr(0, opening);
                add_bracketed_rows(number, start + opening);
                return;
            }
            if (line.text.find('[') != nowhere || is_title(line)) {
                add_line(d_titles, line);
                continue;
            }
        }
        add_line(d_lines, line);
    }
    take_z_after_table();
    strip_row_labels(d_titles, d_lines);
    if (d_lines.empty()) {
        refuse_rows_as_numbers(d_titles);
        text_line{ number, {} }.fail("the file ends, and no matrix was found in it");
    }
    d_abrupt = d_lines.back().number == number;
}

void matrix_text::take_z_after_table()
{
    if (d_lines.size() < 2)
        return;
    const text_line& last = d_lines.back();
    const auto words = split(last.text.substr(0, longest_notes), " \t,;:=\"");
    const auto is_number = [](std::string_view word) {
        return cell_value(word).has_value();
    };
    if (std::count_if(words.begin(), words.end(), is_number) == 1 &&
        stated_circulant_size(last.text.substr(0, longest_notes)) > 0) {
        d_ending = last.text;
        d_lines.pop_back();
    }
}

void matrix_text::add_bracketed_rows(int number, std::size_t opening)
{
    const std::string_view all = d_content;
    std::size_t start = opening, rows_before = 0;
    int depth = 0, first_line = number;
    bool continued = false, single_rows = true;
    for (std::size_t i = opening; i < all.size(); ++i) {
        const char c = all[i];
        const bool opens = c == '[' || c == '{', closes = c == ']' || c == '}';
        const text_line here{ number, {} };
        // Some programs print each row in brackets of its own.
        if (depth == 0 && !(opens && single_rows) &&
            std::string_view(" \t\n,;)>").find(c) == nowhere)
            break;
        if (all.substr(i, 3) == "...") {
            const std::size_t next = all.find_first_not_of(" \t", i + 3);
            if (depth > 1 || next == nowhere || all[next] != '\n' ||
                all[opening + 1] == '[')
                here.fail("'...' stands for entries that were not printed; save the "
                          "matrix to a file instead of printing it");
            d_content.replace(i, 3, "   ");
            continued = true;
        }

        number += c == '\n';
        const bool line_ends_row = depth == 1 && !continued;
        if (opens || closes || c == ';' || (c == '\n' && line_ends_row)) {
            if (depth == 0 && !opens)
                continue;
            if (depth > 0)
                add_line(d_lines, { first_line, all.substr(start, i - start) });
            start = i + 1;
            first_line = number;
        }
        continued = continued && c != '\n';
        depth += int(opens) - int(closes);
        if (closes && depth == 0) {
            single_rows = d_lines.size() == rows_before + 1;
            if (!single_rows && rows_before > 0)
                here.fail("a second matrix ends here; keep one matrix in the file");
            rows_before = d_lines.size();
        }
    }
    if (depth > 0)
        text_line{ number, {} }.fail("the file ends before the closing bracket");
    if (d_lines.empty())
        text_line{ number, {} }.fail("the brackets hold no matrix");
    d_ending = all.substr(start);
    check_script_ending(d_opening, { first_line, d_ending });
    if (!single_rows || d_lines.size() == 1) // No row can be outside its brackets.
        d_titles.clear();
}

std::string_view matrix_text::preamble() const
{
    return std::string_view(d_start).substr(
        0, d_lines.front().text.data() - d_content.data());
}

std::vector<std::string> matrix_text::find_row_in_titles(bool bits)
{
    adopt_first_row(d_titles, d_lines, bits);
    return check_titles(d_titles, d_lines, bits);
}

bool matrix_text::is_lifted_by_script() const
{
    return d_opening.find(matlab_lifting_function) != nowhere ||
           d_ending.find(matlab_lifting_function) != nowhere;
}

int matrix_text::stated_z() const
{
    return at_line(d_lines.front(), [&] {
        return stated_circulant_size(
            text(preamble(), "\n.\n", d_ending.substr(0, longest_notes)));
    });
}

void matrix_text::check_last_number(int largest) const
{
    const text_line& last = d_lines.back();
    const double value = cell_value(last.cells().back()).value_or(0);
    if (d_abrupt && last.text.back() >= '0' && last.text.back() <= '9' && value > 0 &&
        10 * value <= largest)
        last.fail(
            "the file stops without a line end, so its last number may be cut short; "
            "if it is complete, add a line end");
}

} // namespace gr::wbp::core
