// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/error.h"
#include "support/limits.h"

#include <optional>
#include <string_view>

namespace gr::wbp::core
{

struct text_line {
    int number; ///< from 1
    std::string_view text;
    bool labelled = false; ///< a label came before the text

    template <class... Parts>
    [[noreturn]] void fail(const Parts&... parts) const
    {
        refuse("line ", number, ": ", parts...);
    }

    /// Split at spaces, tabs, commas, semicolons and bars, without quotes. A comma stays
    /// in its cell where it can only be a decimal one.
    std::vector<std::string_view> cells(std::size_t most = limits::rows + 1) const;

    /// The cell as a whole number, also when it is written as 3.0 or 3e+00.
    int count(std::string_view cell) const;

    /// The cell as 0 or 1.
    bool bit(std::string_view cell) const;
};

/// Any number or truth value, as NumPy, MATLAB or a spreadsheet writes it.
std::optional<double> cell_value(std::string_view cell);

/// The start of a cell, quoted and safe to print.
std::string quoted_cell(std::string_view cell);

/// Whether the cell is a program's way to write that there is no value, such as NA.
bool says_missing(std::string_view cell);

std::string lower_case(std::string_view text);

/// Undoes what word processors and keyboards do to spaces, minus signs and digits.
void make_plain(std::string& content);

/// MATLAB's way from Z and a table of shifts to the matrix.
constexpr std::string_view matlab_lifting_function = "ldpcQuasiCyclicMatrix";

/// The lines of a matrix file that hold its numbers. Comments, blank lines, titles and
/// labels are left out, and a matrix in brackets has one "line" for each of its rows.
class matrix_text
{
public:
    /// Takes normalised text.
    explicit matrix_text(std::string content);
    matrix_text(const matrix_text&) = delete;
    matrix_text& operator=(const matrix_text&) = delete;

    /// Never empty.
    const std::vector<text_line>& lines() const { return d_lines; }

    /// Everything before the first of lines(), with its comments.
    std::string_view preamble() const;

    /// For a table that states no size, and so could lose a row unnoticed: reads one that
    /// shares its line with a title. Returns warnings of other titles like a row.
    std::vector<std::string> find_row_in_titles(bool bits);

    /// Whether a script takes the matrix for a table of shifts.
    bool is_lifted_by_script() const;

    /// The size of a circulant, where the text around the matrix gives it, or 0.
    int stated_z() const;

    /// Whether the last line of numbers has no end, so that it may have been cut short.
    bool ends_abruptly() const { return d_abrupt; }

    /// Refuses an abrupt end if one more digit would also give a number up to `largest`.
    void check_last_number(int largest) const;

private:
    void add_bracketed_rows(int number, std::size_t opening);

    void take_z_after_table();

    std::string d_content;
    std::string d_start; ///< of the content, with its comments
    std::vector<text_line> d_titles, d_lines;
    std::string_view d_opening, d_ending; ///< around the matrix, in a script
    bool d_abrupt = false;
};

} // namespace gr::wbp::core
