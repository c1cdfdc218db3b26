// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/matrix_file.h"

#include "matrix_io/binary/zip.h"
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
        { "\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV" },
        { "\x1F\x8B", "compressed with gzip; unpack it first" },
        { "\x89HDF", "HDF5, but no MAT-file; save it with -v7" },
        { "\x80G", "a generator of LDPC-codes; give its .pchk file" },
        { "Octave-1-", "Octave's binary format; save it with -v7 or -text" },
    };
    for (const auto& [mark, what] : others)
        if (bytes.substr(0, mark.size()) == mark)
            refuse("this file is ", what);
    const std::size_t key = bytes.find_first_not_of("{ \r\n\t");
    if (bytes.substr(0, 1) == "{" && key != std::string::npos && bytes[key] == '"')
        refuse("this file is JSON; give a parameter file as the model, not as the code");
}

/// Lists of indices may start with two lines of two, as an alist does. A damaged alist
/// does not pass for them: the long form repeats its degrees, and the short one gives its
/// larger size first and has about that many lines.
file_matrix read_alist_or_lists(matrix_text& file, const code_options& options)
{
    try {
        return { read_alist(file) };
    } catch (const input_error& as_alist) {
        const auto top = file.lines().front().cells();
        const bool short_form = !(cell_value(top[0]) < cell_value(top[1])) &&
                                double(file.lines().size()) - 3 <= cell_value(top[0]);
        if (short_form || largest_listed_index(file) == 0)
            throw;
        try {
            return read_table(file, options);
        } catch (const input_error&) {
            const auto is_pair = [](const text_line& line) {
                return line.cells().size() == 2;
            };
            if (std::all_of(file.lines().begin(), file.lines().end(), is_pair))
                throw;
            refuse(as_alist.what());
        }
    }
}

file_matrix read_text_matrix(std::string content, const code_options& options)
{
    if (is_octave_text(content)) {
        matrix_text variable(octave_variable(content, options.variable));
        return read_octave(variable, options);
    }
    check_no_variable(options.variable);
    if (is_base_graph(content))
        return read_base_graph(content, options);
    matrix_text file(std::move(content));
    if (auto dvb = options.lift == 0 ? read_dvb_addresses(file) : std::nullopt)
        return std::move(*dvb);
    if (is_matrix_market(file))
        return { read_matrix_market(file) };
    return is_alist(file) ? read_alist_or_lists(file, options)
                          : read_table(file, options);
}

/// Nothing for any other file.
std::optional<file_matrix> read_binary_matrix(std::string_view bytes,
                                              const code_options& options)
{
    refuse_other_formats(bytes);
    if (is_zip(bytes))
        return read_npz(bytes, options);
    if (is_mat(bytes))
        return read_mat(bytes, options);
    if (!is_npy(bytes) && !is_pchk(bytes))
        return {};
    check_no_variable(options.variable);
    return is_npy(bytes) ? read_npy(bytes, "", options) : file_matrix{ read_pchk(bytes) };
}

} // namespace

void check_no_variable(const std::string& variable)
{
    if (!variable.empty())
        refuse(
            "only MATLAB, Octave and numpy.savez files have variables, so there is no '",
            variable,
            "'");
}

std::size_t choose_variable(const std::vector<std::string_view>& matrices,
                            const std::string& wanted)
{
    if (matrices.empty())
        refuse("the file holds no matrix");
    if (wanted.empty() && matrices.size() == 1)
        return 0;
    if (std::count(matrices.begin(), matrices.end(), wanted) == 1)
        return std::find(matrices.begin(), matrices.end(), wanted) - matrices.begin();
    constexpr std::size_t most_named = 10;
    std::string names;
    for (std::size_t i = 0; i < std::min(matrices.size(), most_named); ++i)
        names += (i == 0 ? "" : ", ") + quoted_cell(matrices[i]);
    refuse("set the variable to one of ", names);
}

sparse_matrix matrix_builder::finish(int rows, int columns)
{
    d_rows.resize(rows);
    for (auto& row : d_rows)
        std::sort(row.begin(), row.end());
    return { columns, d_rows };
}

file_matrix parse_matrix(std::string_view bytes,
                         const std::string& source,
                         const code_options& options)
{
    auto binary =
        with_context(source, [&] { return read_binary_matrix(bytes, options); });
    std::string content = binary ? "" : normalise_text(bytes, source);
    return with_context(source, [&] {
        file_matrix found =
            binary ? std::move(*binary) : read_text_matrix(std::move(content), options);
        if ((options.lift != 0 || options.reduce_shifts) && !found.lifted)
            refuse("--lift and --reduce-shifts are for a table of quasi-cyclic shifts, "
                   "and this is the matrix itself");
        if (options.transposed && !found.punctured.empty())
            refuse("its puncturing pattern shows that the table is not transposed");
        if (options.transposed)
            found.h = found.h.transposed();
        for (std::string& warning : found.warnings)
            warning.insert(0, source + ": ");
        return found;
    });
}

} // namespace gr::wbp::core
