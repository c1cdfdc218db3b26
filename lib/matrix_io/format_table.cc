// SPDX-License-Identifier: GPL-3.0-or-later
// Tables of zeros and ones, and the choice between them and the other tables.
#include "matrix_io/matrix_formats.h"
#include "matrix_io/shift_table.h"
#include "matrix_io/table_cells.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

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
            line.fail("expected 0 or 1, not ", quoted_cell(cell), "; ", lift_advice);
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

} // namespace

file_matrix read_table(const matrix_text& file, const code_options& options)
{
    const auto& lines = file.lines();
    const cell_list top = lines.front().cells();
    if (top.size() == 3 && !counts_up(top) && cell_value(top[0]) > 0.0 &&
        cell_value(top[1]) > 0.0 && cell_value(top[2]) > 1.0 &&
        (lines.size() == 1 || lines[1].cells().size() != 3 ||
         (file.stated_z() == 0 && options.lift == 0)))
        return read_headed_shifts(file, options);

    // An expanded matrix may mention its Z too, so it takes a real shift to decide.
    const auto has_shift = [](const text_line& line) {
        return line.text.find("Column") == std::string::npos &&
               line.text.find_first_of("-23456789") != std::string::npos;
    };
    const bool header =
        (top.size() == 2 && lines.size() > 1 && lines[1].cells().size() != 2);
    if (options.lift != 0 ||
        (!header && std::any_of(lines.begin(), lines.end(), has_shift) &&
         file.stated_z() > 0))
        return read_shifts(file, options);
    return { read_bits(file) };
}

} // namespace gr::wbp::core
