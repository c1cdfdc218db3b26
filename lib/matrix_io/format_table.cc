// SPDX-License-Identifier: GPL-3.0-or-later
// Tables of zeros and ones, and tables of quasi-cyclic shifts.
#include "matrix_io/circulants.h"
#include "matrix_io/matrix_formats.h"
#include "support/limits.h"
#include "support/parse.h"

#include <algorithm>
#include <functional>

namespace gr::wbp::core
{
namespace
{

using line_iterator = std::vector<text_line>::const_iterator;
using cell_list = std::vector<std::string_view>;

struct table_size {
    int rows = 0, columns = 0;
};

/// 0, 1, 2, ... or 1, 2, 3, ...: the labels that pandas and R put on rows and columns.
bool counts_up(const cell_list& cells)
{
    const double first = cell_value(cells.front()).value_or(-1);
    for (std::size_t i = 0; i < cells.size(); ++i)
        if (cell_value(cells[i]) != first + double(i))
            return false;
    return first == 0 || first == 1;
}

/// Returns the blank cells of a spreadsheet's margin, and refuses any between values.
std::ptrdiff_t check_blank_cells(const text_line& line, const cell_list& cells)
{
    const auto dividers = [](const char* from, const char* to) {
        return std::max({ std::count(from, to, ','),
                          std::count(from, to, ';'),
                          std::count(from, to, '\t') });
    };
    for (std::size_t i = 1; i < cells.size(); ++i) {
        const char* gap = cells[i - 1].data() + cells[i - 1].size();
        if (cells[i].data() - gap > 1 && dividers(gap, cells[i].data()) > 1)
            line.fail("the cell after entry ", i, " is blank; write every entry");
    }
    return dividers(line.text.data(), cells.front().data());
}

/// A line's entries. A lone run of digits such as 0110 has one for each digit.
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

using cell_visitor = std::function<void(const text_line&, int, int, std::string_view)>;

/// Calls visit(line, row, column, cell) for a rectangle whose first `labels` columns are
/// not part of it.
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
        if (line == first) {
            size.columns = width;
            margin = blanks;
        }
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

/// MATLAB and Octave print a wide matrix in parts, under "Columns 14 through 26".
table_size read_parts(line_iterator first, line_iterator last, const cell_visitor& visit)
{
    const auto is_heading = [](const text_line& line) {
        return line.text.find("Column") != std::string::npos;
    };
    if (first == last || !is_heading(*first))
        return read_rectangle(first, last, 0, visit);
    table_size whole;
    while (first != last) {
        const text_line& heading = *first;
        const auto words = split(heading.text, " \t:");
        const auto end = std::find_if(++first, last, is_heading);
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

sparse_matrix read_bits(const matrix_text& file)
{
    auto first = file.lines().begin();
    const auto last = file.lines().end();
    const cell_list top = first->cells();
    const bool sized = top.size() == 2 && cell_value(top[1]) > 1.0;
    const bool numbered = top.size() > 2 && counts_up(top);
    if ((sized || numbered) && ++first == last)
        first[-1].fail("the file ends before the first row");
    if (last - first == 1 && file.ends_abruptly())
        first->fail("the file stops in its first row; if that is the whole matrix, add a "
                    "line end");

    cell_list starts;
    for (auto line = first; line != last && line - first < 3; ++line)
        starts.push_back(line->cells().front());
    const bool labelled =
        counts_up(starts) && (cell_value(starts.back()) > 1.0 ||
                              (numbered && first->cells().size() > top.size()));

    matrix_builder ones;
    const auto visit = [&](const text_line& line, int r, int c, std::string_view cell) {
        const double value = cell_value(cell).value_or(0);
        if (cell == "-" || (value != 0 && value != 1))
            line.fail("expected 0 or 1, not ",
                      quoted_cell(cell),
                      "; a table of "
                      "quasi-cyclic shifts needs a line such as 'Z = 16' above it");
        if (line.bit(cell))
            ones.add(r, c);
    };
    const table_size size =
        labelled ? read_rectangle(first, last, 1, visit) : read_parts(first, last, visit);
    if (sized && std::minmax({ size.rows, size.columns }) !=
                     std::minmax({ first[-1].count(top[0]), first[-1].count(top[1]) }))
        first[-1].fail("these are not the sizes of the matrix below, ",
                       size.rows,
                       " by ",
                       size.columns);
    if (numbered && int(top.size()) != size.columns)
        first[-1].fail(
            top.size(), " columns are numbered, but the rows have ", size.columns);
    return ones.finish(size.rows, size.columns);
}

/// Returns the table's size in blocks through `blocks`.
sparse_matrix read_shifts(const matrix_text& file,
                          line_iterator first,
                          line_iterator last,
                          int z,
                          table_size& blocks)
{
    std::vector<circulant> circulants;
    blocks = read_parts(
        first, last, [&](const text_line& line, int r, int c, std::string_view cell) {
            if (cell == "-" || cell_value(cell) == -1.0)
                return;
            const auto terms = cell_value(cell) || cell.back() == '+' ? cell_list{ cell }
                                                                      : split(cell, "+");
            std::vector<int> shifts;
            for (const auto term : terms) {
                shifts.push_back(line.count(term));
                if (shifts.back() >= z)
                    line.fail("the shift ",
                              shifts.back(),
                              " is not below Z = ",
                              z,
                              "; reduce the shifts as the code's standard says");
                circulants.push_back({ r, c, shifts.back() });
                if (std::int64_t(circulants.size()) * z > limits::edges)
                    line.fail("more ones than the limit of ", limits::edges);
            }
            std::sort(shifts.begin(), shifts.end());
            if (std::adjacent_find(shifts.begin(), shifts.end()) != shifts.end())
                line.fail("a shift is given twice in ", quoted_cell(cell));
        });
    at_line(last[-1], [&] {
        check_matrix_size(
            std::int64_t{ blocks.rows } * z, std::int64_t{ blocks.columns } * z, 0);
    });
    if (blocks.rows == 0)
        last[-1].fail("the file ends before the table of shifts");
    file.check_last_number(z - 1);
    return { blocks.columns * z, expand_circulants(blocks.rows, z, circulants) };
}

/// AFF3CT's form: block columns, block rows and Z; the table; and perhaps a line that
/// marks the block columns that are sent.
sparse_matrix read_headed_shifts(const matrix_text& file, const cell_list& header)
{
    const text_line& top = file.lines().front();
    const auto [rows, columns] =
        std::minmax({ top.count(header[0]), top.count(header[1]) });
    const auto first = file.lines().begin() + 1;
    auto last = file.lines().end();
    if (last - first == rows + 1) {
        for (const auto cell : (--last)->cells())
            if (cell != "1")
                last->fail("the table has ",
                           rows,
                           " rows; if this line is a puncturing "
                           "pattern, remove it and use the puncture option");
    }
    table_size blocks;
    sparse_matrix h = read_shifts(file, first, last, top.count(header[2]), blocks);
    if (blocks.rows != rows || blocks.columns != columns)
        last[-1].fail("the table is ",
                      blocks.rows,
                      " by ",
                      blocks.columns,
                      ", but its header says ",
                      rows,
                      " by ",
                      columns);
    return h;
}

/// The 81 of a title or comment such as "Z = 81", or 0.
int stated_circulant_size(const matrix_text& file)
{
    const auto words = split(file.preamble(), " \t\n,;:=#%()\"");
    int z = 0;
    for (std::size_t i = 0; i + 1 < words.size(); ++i) {
        const auto value = parse_count(words[i + 1]);
        if (!value || (words[i] != "Z" && words[i] != "z" && words[i] != "Zc"))
            continue;
        if (z != 0 && z != *value)
            file.lines().front().fail("Z is given above as both ", z, " and ", *value);
        z = *value;
    }
    return z;
}

} // namespace

sparse_matrix read_table(const matrix_text& file)
{
    const auto& lines = file.lines();
    const cell_list top = lines.front().cells();
    if (top.size() == 3 && !counts_up(top) && cell_value(top[0]) > 0.0 &&
        cell_value(top[1]) > 0.0 && cell_value(top[2]) > 1.0 &&
        (lines.size() == 1 || lines[1].cells().size() != 3 ||
         stated_circulant_size(file) == 0))
        return read_headed_shifts(file, top);

    // An expanded matrix may mention its Z too, so it takes a real shift to decide.
    const auto has_shift = [](const text_line& line) {
        return line.text.find("Column") == std::string::npos &&
               line.text.find_first_of("-23456789") != std::string::npos;
    };
    const bool header =
        (top.size() == 2 && lines.size() > 1 && lines[1].cells().size() != 2);
    if (!header && std::any_of(lines.begin(), lines.end(), has_shift))
        if (const int z = stated_circulant_size(file); z > 0) {
            table_size blocks;
            return read_shifts(file, lines.begin(), lines.end(), z, blocks);
        }
    return read_bits(file);
}

} // namespace gr::wbp::core
