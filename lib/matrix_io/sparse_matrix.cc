// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/sparse_matrix.h"

#include "support/error.h"
#include "support/limits.h"

#include <utility>

namespace gr::wbp::core
{
namespace
{

/// Counts, for each pair of lists, the pairs of entries that they share.
std::uint64_t count_shared_pairs(const row_list& lists, const row_list& holders)
{
    std::uint64_t pairs = 0;
    std::vector<int> shared(lists.size()), touched;
    for (int list = 0; list < int(lists.size()); ++list) {
        for (const int entry : lists[list]) {
            for (const int other : holders[entry]) {
                if (other >= list)
                    continue;
                if (shared[other] == 0)
                    touched.push_back(other);
                pairs += shared[other]++;
            }
        }
        for (const int other : touched)
            shared[other] = 0;
        touched.clear();
    }
    return pairs;
}

double sum_of_squared_sizes(const row_list& lists)
{
    double sum = 0;
    for (const auto& list : lists)
        sum += double(list.size()) * double(list.size());
    return sum;
}

} // namespace

void check_matrix_size(std::int64_t rows, std::int64_t columns, std::int64_t edges)
{
    if (rows < 0 || columns < 0)
        refuse("a matrix cannot have ", rows, " rows and ", columns, " columns");
    if (columns > limits::columns)
        refuse(columns, " columns are past the limit of ", limits::columns);
    if (rows > limits::rows)
        refuse(rows, " rows are past the limit of ", limits::rows);
    if (edges > limits::edges)
        refuse(edges, " ones (edges) are past the limit of ", limits::edges);
}

sparse_matrix::sparse_matrix(int columns, const row_list& rows)
    : d_columns(columns), d_row_start{ 0 }
{
    if (columns < 1)
        refuse("a matrix needs at least one column, not ", columns);
    std::int64_t edges = 0;
    for (const auto& row : rows)
        edges += std::int64_t(row.size());
    check_matrix_size(std::int64_t(rows.size()), columns, edges);

    d_edge_column.reserve(edges);
    std::vector<int> last_row(columns, -1);
    for (int r = 0; r < int(rows.size()); ++r) {
        for (const int c : rows[r]) {
            if (c < 0 || c >= columns)
                refuse("row ", r, " has column ", c, ", outside 0 to ", columns - 1);
            if (std::exchange(last_row[c], r) == r)
                refuse("row ", r, " has column ", c, " twice");
            d_edge_column.push_back(c);
        }
        d_row_start.push_back(int(d_edge_column.size()));
    }
}

row_list sparse_matrix::to_rows() const
{
    row_list lists(rows());
    for (int r = 0; r < rows(); ++r)
        lists[r].assign(row(r).begin(), row(r).end());
    return lists;
}

row_list sparse_matrix::to_columns() const
{
    row_list lists(d_columns);
    for (int r = 0; r < rows(); ++r)
        for (const int c : row(r))
            lists[c].push_back(r);
    return lists;
}

std::uint64_t sparse_matrix::four_cycles() const
{
    // Rows and columns give the same count, at very different costs.
    const row_list by_row = to_rows(), by_column = to_columns();
    return sum_of_squared_sizes(by_column) < sum_of_squared_sizes(by_row)
               ? count_shared_pairs(by_row, by_column)
               : count_shared_pairs(by_column, by_row);
}

} // namespace gr::wbp::core
