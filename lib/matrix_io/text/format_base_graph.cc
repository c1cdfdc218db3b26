// SPDX-License-Identifier: GPL-3.0-or-later
// The base graphs of 5G, as they are passed around.
#include "matrix_io/matrix_formats.h"
#include "matrix_io/shift_table.h"
#include "matrix_io/standard_forms.h"
#include "support/parse.h"

#include <algorithm>

namespace gr::wbp::core
{

bool is_base_graph(std::string_view content)
{
    const std::string_view head = content.substr(0, 1000);
    return head.find("Row index") < head.find("Set index") &&
           head.find("Set index") != std::string_view::npos;
}

file_matrix read_base_graph(std::string_view content, const code_options& options)
{
    const std::optional<int> set = nr_lifting_set(options.lift);
    if (!set)
        refuse("this is a base graph of 5G, which needs one of 5G's lifting sizes from "
               "--lift, such as 384; the name nr_ldpc_N_K needs no file");
    code_options reducing = options;
    reducing.reduce_shifts = true;
    shift_table table(0, reducing);
    int number = 0, row = 0, rows = 0, columns = 0, headings = 0;
    for (const std::string_view text : split(content, "\n", empty_pieces::keep)) {
        const text_line line{ ++number, text };
        const auto cells = split(text, ";,\t\" `");
        if (headings == 0 && text.find("Set index") == std::string_view::npos)
            continue;
        if (cells.empty() || ++headings <= 2)
            continue;
        // Only the first line of a row has its number, and a line without it starts with
        // a gap.
        const bool numbered =
            text.find_first_of("0123456789") < text.find_first_of(";,\t");
        if (cells.size() != (numbered ? 10U : 9U))
            line.fail(
                "expected a row, a column and 8 shifts, not ", cells.size(), " entries");
        row = numbered ? line.count(cells[0]) : row;
        const int column = line.count(cells.end()[-9]),
                  shift = line.count(cells.end()[*set - 8]);
        at_line(line, [&] { table.add(row, column, { shift }); });
        rows = std::max(rows, row + 1);
        columns = std::max(columns, column + 1);
    }
    if (std::pair(rows, columns) != std::pair(46, 68) &&
        std::pair(rows, columns) != std::pair(42, 52))
        refuse("the table is ",
               rows,
               " by ",
               columns,
               ", but 5G's are 46 by 68 and 42 by 52");
    return table.finish(rows, columns);
}

} // namespace gr::wbp::core
