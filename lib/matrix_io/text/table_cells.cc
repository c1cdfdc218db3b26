// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/text/table_cells.h"

#include "matrix_io/matrix_formats.h"
#include "support/parse.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

/// Returns the blank cells of a spreadsheet's margin, and refuses any between values.
std::ptrdiff_t check_blank_cells(const text_line& line, const cell_list& cells)
{
    if (const std::size_t before = entries_before_blank(cells))
        line.fail("the cell after entry ", before, " is blank; write every entry");
    return dividers_between(line.text.data(), cells.front().data());
}

} // namespace

int dividers_between(const char* from, const char* to)
{
    return int(std::max({ std::count(from, to, ','),
                          std::count(from, to, ';'),
                          std::count(from, to, '\t') }));
}

std::size_t entries_before_blank(const cell_list& cells)
{
    for (std::size_t i = 1; i < cells.size(); ++i) {
        const char* gap = cells[i - 1].data() + cells[i - 1].size();
        if (cells[i].data() - gap > 1 && dividers_between(gap, cells[i].data()) > 1)
            return i;
    }
    return 0;
}

bool has_blank_corner(std::string_view headings)
{
    const auto lines = split(headings, "\n");
    return std::any_of(lines.begin(), lines.end(), [](std::string_view line) {
        return line.find_first_of(",;\t") == line.find_first_not_of('"') &&
               line.size() > 3;
    });
}

bool counts_up(const cell_list& cells)
{
    const double first = cell_value(cells.front()).value_or(-1);
    for (std::size_t i = 0; i < cells.size(); ++i)
        if (cell_value(cells[i]) != first + double(i))
            return false;
    return first == 0 || first == 1;
}

cell_list table_row(const text_line& line, cell_list cells)
{
    if (cells.size() > 1 || cells[0].find_first_not_of("0123456789") != std::string::npos)
        return cells;
    const std::string_view digits = cells[0];
    at_line(line, [&] { check_matrix_size(0, std::int64_t(digits.size()), 0); });
    cells.clear();
    for (std::size_t i = 0; i < digits.size(); ++i)
        cells.push_back(digits.substr(i, 1));
    return cells;
}

table_size read_rectangle(line_iterator first,
                          line_iterator last,
                          int labels,
                          const cell_visitor& visit)
{
    table_size size;
    std::ptrdiff_t margin = 0;
    for (auto line = first; line != last; ++line, ++size.rows) {
        const cell_list written = line->cells(), cells = table_row(*line, written);
        const std::ptrdiff_t blanks = check_blank_cells(*line, written);
        const int width = int(cells.size()) - labels;
        if (line == first)
            size.columns = width;
        if (line == first || line[-1].labelled)
            margin = blanks;
        at_line(*line, [&] { check_matrix_size(size.rows + 1, width, 0); });
        for (int c = 0; c < width; ++c)
            visit(*line, size.rows, c, cells[labels + c]);
        if (width != size.columns)
            line->fail(
                "this row has ", width, " entries, but the first has ", size.columns);
        if (blanks != margin && written.size() > 1 &&
            line->text.find_first_of(" [") == std::string::npos)
            line->fail("the row starts with other blank cells than the first; write "
                       "every entry");
    }
    return size;
}

bool is_part_heading(const text_line& line)
{
    return line.text.find("Column") != std::string::npos;
}

table_size read_parts(line_iterator first, line_iterator last, const cell_visitor& visit)
{
    if (first == last || !is_part_heading(*first))
        return read_rectangle(first, last, 0, visit);
    table_size whole;
    while (first != last) {
        const text_line& heading = *first;
        const auto words = split(heading.text, " \t:");
        const auto end = std::find_if(++first, last, is_part_heading);
        const table_size part = read_rectangle(
            first,
            end,
            0,
            [&](const text_line& line, int r, int c, std::string_view cell) {
                visit(line, r, whole.columns + c, cell);
            });
        if (words.size() < 2 || heading.count(words[1]) != whole.columns + 1 ||
            heading.count(words.back()) != whole.columns + part.columns ||
            (whole.columns > 0 && part.rows != whole.rows))
            heading.fail(
                "the part under this heading does not fit it and the parts before");
        whole = { part.rows, whole.columns + part.columns };
        at_line(heading, [&] { check_matrix_size(0, whole.columns, 0); });
        first = end;
    }
    return whole;
}

} // namespace gr::wbp::core
