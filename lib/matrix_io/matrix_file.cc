// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/matrix_file.h"

#include "matrix_io/matrix_formats.h"
#include "support/files.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

/// Files that people mistake for a matrix get advice instead of a puzzling error.
void refuse_other_formats(std::string_view bytes)
{
    constexpr std::pair<std::string_view, const char*> others[] = {
        { "PK\3\4",
          "a zip archive, .npz or spreadsheet; save the matrix as .npy or CSV" },
        { "\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV" },
        { "\x1F\x8B", "compressed with gzip; unpack it first" },
        { "\x89HDF", "HDF5, but no MAT-file; save it with -v7" },
        { "Octave-1-", "Octave's binary format; save it with -v7 or -text" },
    };
    for (const auto& [mark, what] : others)
        if (bytes.substr(0, mark.size()) == mark)
            refuse("this file is ", what);
    const std::size_t key = bytes.find_first_not_of("{ \r\n\t");
    if (bytes.substr(0, 1) == "{" && key != std::string::npos && bytes[key] == '"')
        refuse("this file is JSON; give a parameter file as the model, not as the code");
}

void check_no_variable(const std::string& variable)
{
    if (!variable.empty())
        refuse("only MATLAB and Octave files have variables, so there is no '",
               variable,
               "'");
}

sparse_matrix read_text_matrix(std::string content, const std::string& variable)
{
    if (is_octave_text(content))
        return read_octave(matrix_text(octave_variable(content, variable)));
    check_no_variable(variable);
    const matrix_text file(std::move(content));
    if (is_matrix_market(file))
        return read_matrix_market(file);
    return is_alist(file) ? read_alist(file) : read_table(file);
}

} // namespace

sparse_matrix matrix_builder::finish(int rows, int columns)
{
    d_rows.resize(rows);
    for (auto& row : d_rows)
        std::sort(row.begin(), row.end());
    return { columns, d_rows };
}

sparse_matrix parse_matrix(std::string_view bytes,
                           const std::string& source,
                           const code_options& options)
{
    with_context(source, [&] { refuse_other_formats(bytes); });
    const bool binary = is_npy(bytes) || is_mat(bytes);
    std::string content = binary ? "" : normalise_text(bytes, source);

    return with_context(source, [&] {
        if (is_npy(bytes))
            check_no_variable(options.variable);
        sparse_matrix found = !binary
                                  ? read_text_matrix(std::move(content), options.variable)
                              : is_npy(bytes) ? read_npy(bytes)
                                              : read_mat(bytes, options.variable);
        if (options.transposed)
            return sparse_matrix(found.rows(), found.to_columns());
        return found;
    });
}

} // namespace gr::wbp::core
