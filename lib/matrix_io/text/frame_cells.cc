// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/text/frame_cells.h"

#include "matrix_io/text/table_cells.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

/// Over 500 of DVB's normal frames, which take about 2 GB on one line.
constexpr std::size_t most_cells_in_a_line = 1 << 25;

bool has_digit(std::string_view cell)
{
    return cell.find_first_of("0123456789") != std::string::npos;
}

bool is_digits_of_bits(std::string_view cell)
{
    return cell.find_first_not_of("01") == std::string_view::npos;
}

std::string ascii_of(std::string_view cell)
{
    std::string kept;
    std::copy_if(cell.begin(), cell.end(), std::back_inserter(kept), [](char letter) {
        return static_cast<unsigned char>(letter) < 0x80;
    });
    return kept;
}

frame_cell cell_of(std::string_view written, int blanks_before)
{
    const std::optional<double> plain = cell_value(written);
    if (const auto value = plain ? plain : cell_value(ascii_of(written)))
        return { written,
                 plain ? frame_cell::number : frame_cell::adorned,
                 float(std::clamp<double>(*value, -FLT_MAX, FLT_MAX)),
                 blanks_before };
    const frame_cell::kind_type kind = says_missing(written) ? frame_cell::missing
                                       : has_digit(written)  ? frame_cell::garbled
                                                             : frame_cell::word;
    return { written, kind, NAN, blanks_before };
}

/// The gaps that hold more than spaces.
std::size_t divided_gaps(const cell_list& cells)
{
    std::size_t gaps = 0;
    for (std::size_t i = 1; i < cells.size(); ++i)
        gaps += dividers_between(&cells[i - 1].back() + 1, cells[i].data()) > 0;
    return gaps;
}

/// The run of letters around a place.
std::string_view cell_at(std::string_view line, std::size_t place)
{
    constexpr char gaps[] = " \t,;|\"";
    const std::size_t start = line.find_last_of(gaps, place) + 1;
    return line.substr(start, line.find_first_of(gaps, place) - start);
}

std::size_t find_comment(std::string_view line)
{
    std::size_t at = line.find_first_of("#%");
    while (at != std::string::npos && says_missing(cell_at(line, at)))
        at = line.find_first_of("#%", at + 1);
    return at;
}

/// Unlike the start of "# note", and of a line of numbers that is commented out.
bool may_be_cell(std::string_view line, std::size_t mark)
{
    const std::string_view cell = cell_at(line, mark);
    const std::size_t rest = std::min(cell.find_first_not_of("#%"), cell.size());
    const std::size_t end = cell.data() - line.data() + cell.size();
    return line.find_first_of(",;\t") != std::string::npos &&
           line.substr(end, 1) != " " && (rest == 0 || !cell_value(cell.substr(rest)));
}

} // namespace

bool frame_cell::append_bits(std::string& bits) const
{
    if (is_digits_of_bits(text)) {
        for (const char digit : text)
            bits += char(digit - '0');
        return true;
    }
    bits += char(value == 1);
    return value == 0 || value == 1;
}

frame_cells::frame_cells(const text_line& line, std::size_t frame_size)
    : d_frame_size(frame_size)
{
    const std::size_t mark = find_comment(line.text);
    const text_line before{ line.number, line.text.substr(0, mark) };
    take(before);
    if (mark == std::string::npos || !may_be_cell(line.text, mark) ||
        (!cells.empty() && cells.size() % frame_size == 0))
        return;
    // A cell such as #### starts no comment, if the frames need it and what follows.
    take(line);
    if (!looks_like_frames())
        take(before);
}

void frame_cells::take(const text_line& line)
{
    cells.clear();
    inner = 0;
    const cell_list pieces = line.cells(most_cells_in_a_line);
    // Then a space does not end a cell such as "not heard".
    const bool divided = 2 * divided_gaps(pieces) >= d_frame_size;
    // Tabs before a line that has no others only indent it.
    const std::size_t indent =
        std::min(line.text.find_first_not_of('\t'), line.text.size());
    const char* end = line.text.data();
    if (!pieces.empty() && line.text.find('\t', indent) == std::string::npos)
        end += indent;
    for (const std::string_view piece : pieces) {
        const int dividers = dividers_between(end, piece.data());
        end = piece.data() + piece.size();
        if (cells.empty()) {
            cells.push_back(cell_of(piece, dividers));
        } else if (divided && dividers == 0 && cells.back().kind == frame_cell::word) {
            frame_cell& last = cells.back();
            last.text = { last.text.data(), std::size_t(end - last.text.data()) };
            last.kind = has_digit(piece) ? frame_cell::garbled : frame_cell::word;
        } else {
            inner += cells.emplace_back(cell_of(piece, std::max(dividers - 1, 0)))
                         .blanks_before;
        }
    }
    leading = cells.empty() ? 0 : cells.front().blanks_before;
    trailing = dividers_between(end, line.text.data() + line.text.size());
}

std::size_t frame_cells::unreadable() const
{
    return std::count_if(cells.begin(), cells.end(), [](const frame_cell& cell) {
        return cell.kind == frame_cell::word || cell.kind == frame_cell::garbled;
    });
}

bool frame_cells::looks_like_frames() const
{
    const std::size_t values = cells.size() - unreadable();
    const auto fills = [&](std::size_t size) {
        return 2 * values > size && size % d_frame_size == 0;
    };
    return fills(cells.size()) || fills(cells.size() + inner) ||
           fills(leading + cells.size() + inner + trailing);
}

bool frame_cells::holds_bits() const
{
    std::string bits;
    std::size_t odd = 0;
    for (const frame_cell& cell : cells) {
        if (cell.append_bits(bits))
            continue;
        if (cell.is_number())
            return false;
        ++odd;
    }
    return 2 * odd < bits.size() &&
           bits.size() + inner >= std::min<std::size_t>(d_frame_size, 8);
}

bool frame_cells::is_title() const
{
    const frame_cell& first = cells.front();
    return numbers_columns() || !(first.is_number() || is_digits_of_bits(first.text) ||
                                  unreadable() == 0 || looks_like_frames());
}

bool frame_cells::resembles_values() const
{
    if (numbers_columns())
        return false;
    std::size_t values = cells.size() - unreadable();
    for (const frame_cell& cell : cells) {
        const std::size_t bits =
            std::count_if(cell.text.begin(), cell.text.end(), [](char c) {
                return c == '0' || c == '1';
            });
        values += bits > 4 && bits + 2 >= cell.text.size() ? bits : 0;
    }
    return values > 3 * unreadable() ||
           (cells.size() >= d_frame_size &&
            (values > 0 || cells.front().text == cells.back().text));
}

bool frame_cells::numbers_columns() const
{
    cell_list numbers;
    for (const frame_cell& cell : cells)
        if (cell.is_number())
            numbers.push_back(cell.text);
    return numbers.size() >= std::max<std::size_t>(d_frame_size, 3) && counts_up(numbers);
}

} // namespace gr::wbp::core
