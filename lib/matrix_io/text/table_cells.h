// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "matrix_io/text/matrix_text.h"

#include <functional>

/// What the tables of bits and of shifts share.
namespace gr::wbp::core
{

using line_iterator = std::vector<text_line>::const_iterator;
using cell_list = std::vector<std::string_view>;

/// Is given the line, the row, the column and the cell.
using cell_visitor = std::function<void(const text_line&, int, int, std::string_view)>;

struct table_size {
    int rows = 0, columns = 0;
};

/// The commas, semicolons or tabs in a gap. More than one means a blank cell.
int dividers_between(const char* from, const char* to);

/// 0 if no cell between the entries is blank.
std::size_t entries_before_blank(const cell_list& cells);

/// pandas and R leave the heading above their line numbers blank.
bool has_blank_corner(std::string_view headings);

/// 0, 1, 2, ... or 1, 2, 3, ...: the labels that pandas and R put on rows and columns.
bool counts_up(const cell_list& cells);

/// A line's entries. A lone run of digits such as 0110 has one for each digit.
cell_list table_row(const text_line& line, cell_list cells);

/// Visits a rectangle whose first `labels` columns are not part of it.
table_size read_rectangle(line_iterator first,
                          line_iterator last,
                          int labels,
                          const cell_visitor& visit);

/// MATLAB and Octave print a wide matrix in parts, under "Columns 14 through 26".
bool is_part_heading(const text_line& line);

/// A rectangle, whole or in such parts.
table_size read_parts(line_iterator first, line_iterator last, const cell_visitor& visit);

} // namespace gr::wbp::core
