// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "matrix_io/binary/npy.h"
#include "matrix_io/matrix_file.h"
#include "matrix_io/text/matrix_text.h"

/// One reader for each format. Their errors give the place; the caller adds the file.
namespace gr::wbp::core
{

bool is_alist(const matrix_text& file);
sparse_matrix read_alist(const matrix_text& file);

bool is_matrix_market(const matrix_text& file);
sparse_matrix read_matrix_market(const matrix_text& file);

/// Zeros and ones, quasi-cyclic shifts, or indices.
file_matrix read_table(matrix_text& file, const code_options& options);

/// 0 if the file does not look like a list of where the ones are.
int largest_listed_index(const matrix_text& file);
sparse_matrix read_indices(const matrix_text& file);

file_matrix read_shifts(const matrix_text& file, const code_options& options);

/// AFF3CT's form: block columns, block rows and Z; the table; and perhaps a line that
/// marks the block columns that are sent.
file_matrix read_headed_shifts(const matrix_text& file, const code_options& options);

/// A line of parity addresses for each 360 message bits. Nothing for any other table.
std::optional<file_matrix> read_dvb_addresses(const matrix_text& file);

/// Sionna's form of 5G's base graphs.
bool is_base_graph(std::string_view content);
file_matrix read_base_graph(std::string_view content, const code_options& options);

/// The part of a text file saved by Octave that holds one variable, with the scalars in
/// a comment. Line numbers stay.
bool is_octave_text(std::string_view content);
std::string octave_variable(std::string_view content, const std::string& variable);
file_matrix read_octave(matrix_text& file, const code_options& options);

/// Zeros and ones, or shifts whose Z is in the options or the `notes`.
file_matrix
read_npy(std::string_view bytes, std::string_view notes, const code_options& options);
file_matrix read_npz(std::string_view bytes, const code_options& options);

bool is_pchk(std::string_view bytes);
sparse_matrix read_pchk(std::string_view bytes);

bool is_mat(std::string_view bytes);
file_matrix read_mat(std::string_view bytes, const code_options& options);

/// For a format that holds one matrix.
void check_no_variable(const std::string& variable);

/// The index of the matrix that is wanted, or else of the only one.
std::size_t choose_variable(const std::vector<std::string_view>& matrices,
                            const std::string& wanted);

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
