// SPDX-License-Identifier: GPL-3.0-or-later
// Bare lists of where the ones are: a line for each one, each row or each column. Nothing
// states their layout, so whatever does not fit one layout exactly is refused.
#include "matrix_io/matrix_formats.h"
#include "matrix_io/shift_table.h"
#include "matrix_io/text/table_cells.h"
#include "support/limits.h"
#include "support/parse.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace gr::wbp::core
{
namespace
{

/// MATLAB and SciPy print a sparse matrix's entries as "(1,4) 1".
cell_list index_cells(const text_line& line)
{
    return line.text.find('(') == std::string_view::npos
               ? line.cells()
               : split(line.text.substr(0, limits::rows), " \t\n,;()");
}

template <class List>
bool ascends(const List& list)
{
    return std::adjacent_find(list.begin(), list.end(), std::greater_equal<>()) ==
           list.end();
}

class index_reader
{
public:
    explicit index_reader(const matrix_text& file) : d_file(file)
    {
        std::int64_t count = 0;
        for (const text_line& line : file.lines()) {
            auto& list = d_lists.emplace_back();
            for (const auto cell : index_cells(line)) {
                if (cell.back() == '.' && cell_value(cell) && list.empty() &&
                    d_lists.size() == 1)
                    line.fail(quoted_cell(cell),
                              " may end a sentence; start this line with #");
                list.push_back(cell_value(cell) == -1.0 ? -1 : line.count(cell));
            }
            count += std::int64_t(list.size());
            if (list.empty())
                line.fail("this line lists nothing");
            if (count > 4 * std::int64_t{ limits::edges })
                line.fail("more ones than the limit of ", limits::edges);
        }
    }

    sparse_matrix read()
    {
        drop_line_numbers();
        const bool valued =
            std::all_of(d_lists.begin() + 1, d_lists.end(), [](const auto& list) {
                return list.size() == 3 && (list[2] == 0 || list[2] == 1);
            });
        return valued || holds_pairs() ? read_pairs(valued ? 3 : 2) : read_lists();
    }

private:
    const text_line& line(std::size_t index) const { return d_file.lines()[index]; }

    void drop_line_numbers()
    {
        if (!has_blank_corner(d_file.preamble()))
            return;
        for (std::size_t i = 0; i < d_lists.size(); ++i)
            if (d_lists[i].size() < 2 || d_lists[i][0] != d_lists[0][0] + int(i))
                return;
        for (auto& list : d_lists)
            list.erase(list.begin());
    }

    /// Lists of two ascend. Pairs cannot all do so, or the first column would be empty.
    bool holds_pairs() const
    {
        std::size_t pairs = 0;
        bool ordered = true;
        for (const auto& list : d_lists) {
            pairs += list.size() == 2;
            ordered = ordered && (list.size() != 2 || list[0] < list[1]);
        }
        return !ordered && 2 * pairs > d_lists.size();
    }

    /// Whether the first line holds the matrix's size, and perhaps its number of ones.
    bool starts_with_size(std::size_t width) const
    {
        const auto& top = d_lists[0];
        const auto rest = d_lists.begin() + 1;
        if (top.size() < 2 || std::any_of(rest, d_lists.end(), [&](const auto& pair) {
                return pair[0] > top[0] || pair[1] > top[1];
            }))
            return false;
        if (top.size() != width || (width == 3 && top[2] > 1))
            return true;
        const auto by_column = [](const auto& a, const auto& b) { return a[1] < b[1]; };
        if (!std::is_sorted(rest, d_lists.end()) &&
            !std::is_sorted(rest, d_lists.end(), by_column) &&
            !std::is_sorted(d_lists.rbegin(), d_lists.rend()))
            line(0).fail(
                "this may be the matrix's size or its last entry; sort the entries");
        return !std::is_sorted(d_lists.rbegin(), d_lists.rend());
    }

    sparse_matrix read_pairs(std::size_t width)
    {
        for (std::size_t i = 1; i < d_lists.size(); ++i)
            if (d_lists[i].size() != width)
                line(i).fail(
                    "expected a row and a column, not ", d_lists[i].size(), " numbers");
        const auto& top = d_lists[0];
        const std::size_t first = starts_with_size(width) ? 1 : 0;
        if (top.size() != width && (first == 0 || top.size() > 3))
            line(0).fail("expected ", width, " numbers, as in the other lines");
        if (first == 1 && top.size() == 3 && std::size_t(top[2]) != d_lists.size() - 1)
            line(0).fail(
                top[2], " entries are announced, but ", d_lists.size() - 1, " follow");

        int base = 1;
        for (std::size_t i = first; i < d_lists.size(); ++i)
            if (d_lists[i][0] == 0 || d_lists[i][1] == 0)
                base = 0;
        for (std::size_t i = first; i < d_lists.size(); ++i) {
            const auto& entry = d_lists[i];
            if (width == 3 && entry[2] != 0 && entry[2] != 1)
                line(i).fail("expected a value of 0 or 1, not ", entry[2]);
            if (width == 2 || entry[2] == 1)
                add(i, entry[0] - base, entry[1] - base);
        }
        sparse_matrix found = finish(base, true);
        if (first == 1 && (top[0] != found.rows() || top[1] != found.columns()))
            line(0).fail("this is not the size of the matrix below, ",
                         found.rows(),
                         " by ",
                         found.columns());
        d_file.check_last_number(width == 2 ? found.columns() : 1);
        return found;
    }

    /// Arrays in programs fill short lists up with -1, or with 0 if they count from 1.
    void drop_padding()
    {
        row_list bare = d_lists;
        bool zeros = false, inner_zeros = false;
        for (auto& list : bare) {
            for (; list.size() > 1 && list.back() <= 0; list.pop_back())
                zeros = zeros || list.back() == 0;
            inner_zeros = inner_zeros || std::count(list.begin(), list.end(), 0) > 0;
        }
        const bool ordered =
            std::all_of(bare.begin(), bare.end(), ascends<std::vector<int>>);
        if (zeros && !inner_zeros && !ordered)
            line(0).fail("the zeros that end some lines may be indices or padding; sort "
                         "each line");
        if (ordered && !(zeros && inner_zeros))
            d_lists = bare;
    }

    sparse_matrix read_lists()
    {
        drop_padding();
        int base = 1;
        for (const auto& list : d_lists)
            if (std::count(list.begin(), list.end(), 0) > 0)
                base = 0;
        for (std::size_t i = 0; i < d_lists.size(); ++i)
            for (const int index : d_lists[i])
                add(i, int(i), index - base);
        sparse_matrix found = finish(base, false);
        if (found.edges() == std::int64_t{ found.rows() } * found.columns())
            line(0).fail("every line lists every index; ", lift_advice);
        d_file.check_last_number(found.columns());
        return found;
    }

    void add(std::size_t index, int row, int column)
    {
        if (row < 0 || column < 0)
            line(index).fail("-1 is no index; ", lift_advice);
        at_line(line(index), [&] {
            check_matrix_size(row + 1, column + 1, std::int64_t(d_ones.size()) + 1);
        });
        d_ones.push_back({ row, column, int(index) });
    }

    /// A gap in the numbers shows a lost line, or a file that is no list at all.
    sparse_matrix finish(int base, bool pairs)
    {
        const std::string advice = pairs ? "" : text("; ", lift_advice);
        const char* const names[] = { "row", pairs ? "column" : "index" };
        std::sort(d_ones.begin(), d_ones.end());
        matrix_builder builder;
        std::vector<bool> used[2];
        for (std::size_t i = 0; i < d_ones.size(); ++i) {
            const auto [row, column, index] = d_ones[i];
            if (i > 0 && row == d_ones[i - 1][0] && column == d_ones[i - 1][1])
                line(index).fail("this repeats a place in the matrix", advice);
            builder.add(row, column);
            for (const int axis : { 0, 1 }) {
                used[axis].resize(
                    std::max<std::size_t>(used[axis].size(), d_ones[i][axis] + 1));
                used[axis][d_ones[i][axis]] = true;
            }
        }
        for (const int axis : { 0, 1 }) {
            const auto gap = std::find(used[axis].begin(), used[axis].end(), false);
            if (gap != used[axis].end() || used[axis].empty())
                d_file.lines().back().fail(
                    "as a list of where the ones are, the file never names ",
                    names[axis],
                    ' ',
                    gap - used[axis].begin() + base,
                    advice);
        }
        return builder.finish(int(used[0].size()), int(used[1].size()));
    }

    const matrix_text& d_file;
    row_list d_lists;
    std::vector<std::array<int, 3>> d_ones; ///< the row, the column and the line's index
};

} // namespace

int largest_listed_index(const matrix_text& file)
{
    if (is_part_heading(file.lines().front()))
        return 0;
    double largest = 0;
    std::size_t ones = 0, above_one = 0;
    for (const text_line& line : file.lines()) {
        const cell_list row = index_cells(line);
        bool padded = false;
        for (std::size_t i = 0; i < row.size(); ++i) {
            const double value = cell_value(row[i]).value_or(0);
            if (row[i] == "-" || value > std::floor(value) || (padded && value >= 0))
                return 0;
            padded = value < 0;
            largest = std::max(largest, value);
            // A table of bits may have its rows and columns numbered.
            if (i > 0 && &line != &file.lines().front()) {
                ones += value == 1;
                above_one += value > 1;
            }
        }
    }
    // The ones of a list with values are as many as its lines.
    const bool list = above_one > 1 && 3 * above_one > ones;
    return list ? int(std::min<double>(largest, limits::edges)) : 0;
}

sparse_matrix read_indices(const matrix_text& file) { return index_reader(file).read(); }

} // namespace gr::wbp::core
