// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::wbp::core
{

/// Each row's columns, from 0.
using row_list = std::vector<std::vector<int>>;

/// Refuses a size past the limits. Call it before allocating for that size.
void check_matrix_size(std::int64_t rows, std::int64_t columns, std::int64_t edges);

/// A binary matrix as each row's columns. Its ones are the edges of the Tanner graph,
/// numbered row by row in the order given.
class sparse_matrix
{
public:
    struct row_view {
        const int *first, *last;
        const int* begin() const { return first; }
        const int* end() const { return last; }
        int size() const { return static_cast<int>(last - first); }
    };

    /// Refuses columns out of range or repeated in a row, and sizes past the limits.
    sparse_matrix(int columns, const row_list& rows);

    int columns() const { return d_columns; }
    int rows() const { return static_cast<int>(d_row_start.size()) - 1; }
    int edges() const { return d_row_start.back(); }
    row_view row(int r) const
    {
        return { d_edge_column.data() + d_row_start[r],
                 d_edge_column.data() + d_row_start[r + 1] };
    }

    /// Row r has the edges from row_start()[r] up to row_start()[r + 1].
    const std::vector<int>& row_start() const { return d_row_start; }
    const std::vector<int>& edge_column() const { return d_edge_column; }

    row_list to_rows() const;

    /// Each column's rows, ascending.
    row_list to_columns() const;

    sparse_matrix transposed() const { return { rows(), to_columns() }; }

    std::uint64_t four_cycles() const;

private:
    int d_columns;
    std::vector<int> d_row_start, d_edge_column;
};

} // namespace gr::wbp::core
