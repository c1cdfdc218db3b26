// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/elimination.h"

#include "support/error.h"
#include "support/limits.h"

#include <algorithm>
#include <queue>

namespace gr::wbp::core
{
namespace
{

/// The triangle may use the last `window` columns; the gap takes the latest of the rest.
matrix_basis basis_with_window(const sparse_matrix& h, std::vector<int> rows, int window)
{
    std::stable_sort(rows.begin(), rows.end(), [&](int a, int b) {
        return h.row(a).size() < h.row(b).size();
    });
    const triangulation triangle(
        h, rows, all_but(h.columns(), all_but(h.columns() - window)));
    matrix_basis found;
    for (const auto& step : triangle.steps) {
        found.rows.push_back(step.row);
        found.columns.push_back(step.column);
    }

    std::vector<int> rest = all_but(h.columns(), found.columns);
    std::reverse(rest.begin(), rest.end());
    row_basis gap(int(rest.size()));
    triangle.reduce_gap(h, rest, [&](int i, bit_vector bits) {
        if (gap.insert(std::move(bits)))
            found.rows.push_back(triangle.gap_rows[i]);
    });
    for (int j = 0; j < int(rest.size()); ++j)
        if (gap.is_pivot(j))
            found.columns.push_back(rest[j]);

    std::sort(found.rows.begin(), found.rows.end());
    std::sort(found.columns.begin(), found.columns.end());
    return found;
}

} // namespace

triangulation::triangulation(const sparse_matrix& h,
                             const std::vector<int>& rows,
                             const std::vector<int>& unknown_columns)
{
    bit_vector unknown = with_ones(h.columns(), unknown_columns);
    row_list rows_of(h.columns());
    std::vector<int> unknowns(h.rows());
    using entry = std::pair<int, int>; // a row's unknowns when it was queued, and the row
    std::priority_queue<entry, std::vector<entry>, std::greater<>> easiest;
    for (const int r : rows) {
        for (const int c : h.row(r)) {
            if (unknown[c]) {
                rows_of[c].push_back(r);
                ++unknowns[r];
            }
        }
        easiest.emplace(unknowns[r], r);
    }

    bit_vector used(h.rows());
    while (!easiest.empty()) {
        const int row = easiest.top().second;
        easiest.pop();
        for (const int c : h.row(row)) {
            if (unknowns[row] == 0)
                break;
            if (!unknown.test_set(c, false))
                continue;
            if (unknowns[row] == 1) {
                steps.push_back({ row, c });
                used.set(row);
            } else {
                deferred.push_back(c);
            }
            for (const int r : rows_of[c])
                if (--unknowns[r] > 0 && r != row)
                    easiest.emplace(unknowns[r], r);
        }
    }
    for_each_one(unknown, [&](int c) { deferred.push_back(c); });
    for (const int r : rows)
        if (!used[r])
            gap_rows.push_back(r);
}

void triangulation::reduce_gap(const sparse_matrix& h,
                               const std::vector<int>& columns,
                               const std::function<void(int, bit_vector)>& visit) const
{
    const int gap = int(gap_rows.size()), width = int(columns.size());
    if (double(gap) * std::min(gap, width) * width / 64 > limits::elimination_work)
        refuse("the matrix is too dense for its size: ",
               gap,
               " checks on ",
               width,
               " bits need Gaussian elimination, which is past the limit");

    // One bit of each word for each of 64 rows.
    std::vector<std::uint64_t> slice(h.columns());
    for (int first = 0; first < gap; first += 64) {
        const int count = std::min(64, gap - first);
        std::fill(slice.begin(), slice.end(), 0);
        for (int i = 0; i < count; ++i)
            for (const int c : h.row(gap_rows[first + i]))
                slice[c] |= std::uint64_t{ 1 } << i;
        for (auto step = steps.rbegin(); step != steps.rend(); ++step)
            if (const std::uint64_t holders = slice[step->column])
                for (const int c : h.row(step->row))
                    slice[c] ^= holders;

        std::vector<bit_vector> reduced(count, bit_vector(width));
        for (int j = 0; j < width; ++j)
            for (auto holders = slice[columns[j]]; holders != 0; holders &= holders - 1)
                reduced[__builtin_ctzll(holders)].set(j);
        for (int i = 0; i < count; ++i)
            visit(first + i, std::move(reduced[i]));
    }
}

matrix_basis find_basis(const sparse_matrix& h)
{
    // Plain elimination finds the very latest columns, and is quick up to this length.
    constexpr int longest_dense = 5000;
    if (h.columns() <= longest_dense)
        return basis_with_window(h, all_but(h.rows()), 0);

    // A window of exactly the rank finds the last columns whenever they will do.
    const int window = std::min(h.rows(), h.columns());
    matrix_basis found = basis_with_window(h, all_but(h.rows()), window);
    const int rank = int(found.rows.size());
    return rank < window ? basis_with_window(h, found.rows, rank) : found;
}

bool same_code(const sparse_matrix& a, const sparse_matrix& b)
{
    if (a.columns() != b.columns())
        return false;
    row_list both = a.to_rows();
    for (auto& row : b.to_rows())
        both.push_back(std::move(row));
    const std::size_t rank = find_basis({ a.columns(), both }).rows.size();
    return find_basis(a).rows.size() == rank && find_basis(b).rows.size() == rank;
}

std::vector<int> all_but(int size, const std::vector<int>& listed)
{
    return ones_of(~with_ones(size, listed));
}

} // namespace gr::wbp::core
