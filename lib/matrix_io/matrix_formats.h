// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "matrix_io/matrix_text.h"
#include "matrix_io/npy.h"
#include "matrix_io/sparse_matrix.h"

/// One reader for each format. Their errors give the place; the caller adds the file.
namespace gr::wbp::core
{

bool is_alist(const matrix_text& file);
sparse_matrix read_alist(const matrix_text& file);

bool is_matrix_market(const matrix_text& file);
sparse_matrix read_matrix_market(const matrix_text& file);

/// Zeros and ones, or quasi-cyclic shifts.
sparse_matrix read_table(const matrix_text& file);

/// The part of a text file saved by Octave that holds one variable. Line numbers stay.
bool is_octave_text(std::string_view content);
std::string octave_variable(std::string_view content, const std::string& variable);
sparse_matrix read_octave(const matrix_text& file);

sparse_matrix read_npy(std::string_view bytes);

bool is_mat(std::string_view bytes);
sparse_matrix read_mat(std::string_view bytes, const std::string& variable);

/// Collects a matrix's ones, within the limits.
class matrix_builder
{
public:
    void add(int row, int column)
    {
        check_matrix_size(row + 1, column + 1, ++d_edges);
        if (row >= int(d_rows.size()))
            d_rows.resize(row + 1);
        d_rows[row].push_back(column);
    }

    /// Sorts each row, so that the order of a file's entries makes no difference.
    sparse_matrix finish(int rows, int columns);

private:
    row_list d_rows;
    std::int64_t d_edges = 0;
};

/// Gives the errors of `step` the line's number.
template <class Step>
auto at_line(const text_line& line, Step step)
{
    return with_context("line " + std::to_string(line.number), step);
}

} // namespace gr::wbp::core
