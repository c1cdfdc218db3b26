// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/matrix_file.h"

#include "support/error.h"
#include "support/files.h"

#include <algorithm>

namespace gr::wbp::core
{

sparse_matrix
parse_matrix(std::string_view bytes, const std::string& source, const code_options&)
{
    std::istringstream in(normalise_text(bytes, source));
    int columns = 0, rows = 0, widest = 0;
    if (!(in >> columns >> rows >> widest >> widest) || columns < 1 || rows < 1)
        refuse(source, ": not an alist file");
    check_matrix_size(rows, columns, 0);
    std::vector<int> degrees(columns + rows);
    for (int& degree : degrees)
        in >> degree;
    row_list lists(rows);
    for (int c = 0; c < columns; ++c) {
        for (int r = 0; degrees[c] > 0;) {
            if (!(in >> r) || r < 0 || r > rows)
                refuse(source, ": column ", c + 1, " is damaged");
            if (r > 0) {
                lists[r - 1].push_back(c);
                --degrees[c];
            }
        }
    }
    return { columns, lists };
}

std::string format_alist(const sparse_matrix& h)
{
    row_list sides[] = { h.to_columns(), h.to_rows() };
    std::size_t widest[2] = {};
    std::string degrees, entries;
    for (int side = 0; side < 2; ++side) {
        for (const auto& list : sides[side]) {
            widest[side] = std::max(widest[side], list.size());
            degrees += std::to_string(list.size()) + ' ';
        }
        degrees.back() = '\n';
        for (auto& list : sides[side]) {
            std::sort(list.begin(), list.end());
            for (std::size_t i = 0; i < std::max<std::size_t>(widest[side], 1); ++i)
                entries += std::to_string(i < list.size() ? list[i] + 1 : 0) + ' ';
            entries.back() = '\n';
        }
    }
    return text(h.columns(), ' ', h.rows(), '\n', widest[0], ' ', widest[1], '\n') +
           degrees + entries;
}

} // namespace gr::wbp::core
