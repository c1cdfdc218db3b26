// SPDX-License-Identifier: GPL-3.0-or-later
// The address tables of DVB, and those of ATSC 3.0 that work the same way.
#include "matrix_io/matrix_formats.h"
#include "matrix_io/standard_forms.h"
#include "matrix_io/text/table_cells.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace gr::wbp::core
{
namespace
{

constexpr int normal_dvb_frame = 64800;

/// Programs that want a rectangle fill the short lines up.
bool is_padding(std::string_view cell)
{
    const std::optional<double> value = cell_value(cell);
    return value ? *value == -1 || std::isnan(*value) : says_missing(cell);
}

/// Empty unless the line holds only addresses.
std::vector<int> addresses_in(cell_list cells)
{
    while (!cells.empty() && is_padding(cells.back()))
        cells.pop_back();
    std::vector<int> addresses;
    for (const std::string_view cell : cells) {
        const double value = cell_value(cell).value_or(-1);
        if (!(value >= 0 && value < normal_dvb_frame) || value != std::floor(value))
            return {};
        addresses.push_back(int(value));
    }
    return addresses;
}

/// No line has an address twice, so two zeros show that the last ones are padding.
void drop_padding_zeros(row_list& table)
{
    const auto is_padded = [](const std::vector<int>& row) {
        return row.size() > 2 && row.end()[-1] == 0 && row.end()[-2] == 0;
    };
    if (std::any_of(table.begin(), table.end(), is_padded))
        for (std::vector<int>& row : table)
            while (!row.empty() && row.back() == 0)
                row.pop_back();
}

bool may_have_line_numbers(const row_list& table)
{
    for (std::size_t i = 0; i < table.size(); ++i)
        if (table[i].size() < 4 || table[i][0] != table[0][0] + int(i))
            return false;
    return !table.empty() && table[0][0] <= 1;
}

/// The lines differ in length, so only a blank cell shows that an address is lost.
std::vector<std::string> blank_cell_warnings(line_iterator first, line_iterator last)
{
    const auto margin_of = [](const text_line& line) {
        return dividers_between(line.text.data(), line.cells().front().data());
    };
    int margin = limits::columns;
    for (auto line = first; line != last; ++line)
        margin = std::min(margin, margin_of(*line));
    for (auto line = first; line != last; ++line)
        if (const std::size_t before = entries_before_blank(line->cells());
            before > 0 || margin_of(*line) > margin)
            return { text("line ",
                          line->number,
                          ": cell ",
                          before + 1,
                          " is blank; is an address missing?") };
    return {};
}

/// Such a table has more lines than its message has groups.
void refuse_atsc_type_a(std::size_t lines, int largest)
{
    constexpr struct {
        int n, fifteenths;
        std::size_t lines;
    } tables[] = { { 64800, 2, 29 }, { 64800, 3, 41 }, { 64800, 4, 53 },
                   { 64800, 5, 64 }, { 64800, 7, 87 }, { 16200, 2, 15 },
                   { 16200, 3, 12 }, { 16200, 4, 15 }, { 16200, 5, 17 } };
    for (const auto& each : tables)
        if (const int checks = each.n / 15 * (15 - each.fifteenths);
            lines == each.lines && largest < checks && largest >= checks - dvb_group)
            refuse(
                "this looks like ATSC 3.0's table for ",
                each.n,
                " bits at rate ",
                each.fifteenths,
                "/15. Its type A, with two parts of parity, is not supported; give the "
                "whole matrix instead. Tables of type B are read, as DVB's are");
}

/// The frame that has about as many checks as the addresses name.
std::optional<int> frame_size_of(const row_list& table)
{
    int largest = 0, entries = 0;
    for (const std::vector<int>& row : table) {
        if (row.size() < 3)
            return {};
        largest = std::max(largest, *std::max_element(row.begin(), row.end()));
        entries += int(row.size());
    }
    // As a list of ones, so few entries would leave most bits unchecked.
    if (table.size() < 9 || 2 * entries >= largest)
        return {};
    for (const int n : { 16200, 32400, normal_dvb_frame })
        if (const int checks = n - dvb_group * int(table.size());
            largest < checks && largest > 0.9 * checks)
            return n;
    refuse_atsc_type_a(table.size(), largest);
    return {};
}

} // namespace

std::optional<file_matrix> read_dvb_addresses(const matrix_text& file)
{
    const auto& lines = file.lines();
    if (lines.size() * dvb_group > normal_dvb_frame)
        return {};
    const bool headed = counts_up(lines.front().cells());
    const auto first = lines.begin() + (headed ? 1 : 0);
    std::vector<std::string> warnings = blank_cell_warnings(first, lines.end());
    row_list table;
    for (auto line = first; line != lines.end(); ++line)
        table.push_back(addresses_in(line->cells()));
    drop_padding_zeros(table);
    if (may_have_line_numbers(table)) {
        if (has_blank_corner(headed ? lines.front().text : file.preamble()))
            for (std::vector<int>& row : table)
                row.erase(row.begin());
        else
            warnings.emplace_back("the first column counts the lines, but is taken for "
                                  "addresses; remove it if it holds none");
    }
    const std::optional<int> n = frame_size_of(table);
    if (!n)
        return {};
    for (std::size_t i = 0; i < table.size(); ++i)
        if (std::set(table[i].begin(), table[i].end()).size() < table[i].size())
            first[i].fail("an address is repeated");
    file.check_last_number(*n - dvb_group * int(table.size()) - 1);
    file_matrix found{ dvb_checks(*n, table) };
    found.warnings = warnings;
    return found;
}

} // namespace gr::wbp::core
