// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/text_values.h"

#include "channel/soft_values.h"
#include "io/console.h"
#include "matrix_io/text/streamed_text.h"
#include "support/limits.h"
#include "support/parse.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

namespace gr::wbp::app
{

using core::frame_cell;

template <class... Parts>
void text_values::doubt(const char* kind, const Parts&... details)
{
    if (d_doubts.insert(kind).second)
        warn(core::text(d_input.name(), ": line ", d_line, ": ", details..., kind));
}

/// The size of what has arrived, if the input ends first.
std::size_t text_values::find_line_end(std::size_t unit)
{
    std::string_view ahead;
    for (std::size_t at = 0; at <= core::limits::file_bytes; at += unit) {
        if (at + unit > ahead.size())
            ahead = d_input.peek(at + unit);
        if (at + unit > ahead.size())
            return ahead.size();
        const char letter =
            unit == 1 ? ahead[at] : core::letter_of(ahead.substr(at, unit), d_mark);
        if (letter == '\n' || letter == '\r')
            return at;
    }
    core::refuse("line ",
                 d_line + 1,
                 " is longer than the limit of ",
                 core::limits::file_bytes >> 20,
                 " MiB");
}

bool text_values::read_line(std::vector<float>& llrs)
{
    if (d_input.peek(1).empty())
        return false;
    if (d_line == 0)
        d_mark = core::wide_mark_of(d_input.peek(1));
    const std::size_t unit = std::max<std::size_t>(d_mark.size(), 1),
                      end = find_line_end(unit);
    const std::string_view ahead = d_input.peek(1);
    const char ending =
        end < ahead.size() ? core::letter_of(ahead.substr(end, unit), d_mark) : 0;
    const bool ends_crlf =
        std::exchange(d_after_return, ending == '\r') && end == 0 && ending == '\n';
    if (!ends_crlf) {
        const std::string text = core::plain_line(ahead.substr(0, end), d_mark, ++d_line);
        parse({ d_line, text }, llrs);
    }
    d_input.skip(end + unit);
    return true;
}

void text_values::parse(const core::text_line& line, std::vector<float>& llrs)
{
    const core::frame_cells row(line, d_n);
    if (std::max(row.leading, row.trailing + (row.cells.empty() ? 1 : 0)) >=
        std::max<std::size_t>(d_n, 2))
        doubt("a frame of blank cells is left out; write NaN in them to keep its place");
    d_after_gap |= line.text.find_first_not_of(" \t\",;") == std::string_view::npos;
    if (row.cells.empty())
        return;
    if (d_values == 0 && row.is_title()) {
        if (row.resembles_values())
            doubt(", so it is left out as a title; if it is one, start it with #",
                  "it starts with ",
                  core::quoted_cell(row.cells.front().text));
        return;
    }
    d_bits |= d_values == 0 && row.holds_bits();

    const std::size_t start = llrs.size();
    if (d_bits)
        append_hard(line, row, llrs);
    else
        append_soft(line, row, llrs);
    const std::size_t count = llrs.size() - start;
    if (count > d_n && count < 2 * d_n && d_values % d_n == 0)
        line.fail("it has ",
                  count,
                  " values, but a frame has ",
                  d_n,
                  "; are the rows numbered?");
    check_shape(row, count);
    check_commas(row);
    d_values += count;
}

/// The margins with which the other blank cells make whole frames of the line.
std::optional<text_values::margins>
text_values::margins_of_frames(const core::frame_cells& row) const
{
    const margins own{ row.leading, row.trailing };
    const std::size_t blanks = row.leading + row.inner + row.trailing;
    if (d_values % d_n != 0)
        return {};
    if (row.cells.size() % d_n == 0)
        return own;
    // A long list may end each line with a comma, or fill one column of a sheet.
    if (!d_margins && ((blanks == 1 && row.trailing == 1) || row.cells.size() == 1))
        return {};
    for (const margins& tried : { d_margins.value_or(margins()), margins(), own })
        if (tried.first <= own.first && tried.second <= own.second &&
            (row.cells.size() + blanks - tried.first - tried.second) % d_n == 0)
            return tried;
    return {};
}

/// A message has no erasures, so a missing bit is an error.
void text_values::append_hard(const core::text_line& line,
                              const core::frame_cells& row,
                              std::vector<float>& llrs)
{
    std::string bits;
    for (const frame_cell& cell : row.cells)
        if (!cell.append_bits(bits))
            line.fail("expected bits of 0 and 1, not ", core::quoted_cell(cell.text));
    if (bits.size() % d_n != 0 && bits.size() == row.cells.size() &&
        margins_of_frames(row))
        line.fail("expected bits of 0 and 1, not a blank cell");
    llrs.resize(llrs.size() + bits.size());
    core::format_of(input_type::bits)
        .convert(bits, d_positive_is_one, { &*(llrs.end() - bits.size()), bits.size() });
}

void text_values::append_soft(const core::text_line& line,
                              const core::frame_cells& row,
                              std::vector<float>& llrs)
{
    const std::size_t start = llrs.size();
    const auto erase = [&](std::size_t count, const std::string& what) {
        if (count > 0)
            doubt(", and counts as an erasure, as will any other missing value",
                  "value ",
                  llrs.size() - start + 1,
                  " is ",
                  what);
        llrs.resize(llrs.size() + count, NAN);
    };
    const std::optional<margins> found = margins_of_frames(row);
    const bool keeps_blanks = found && row.cells.size() % d_n != 0;
    const bool takes_words = found && row.unreadable() > 0 && row.looks_like_frames();
    for (const frame_cell& cell : row.cells) {
        if (keeps_blanks)
            erase(cell.blanks_before - (&cell == &row.cells[0] ? found->first : 0),
                  "blank");
        if (cell.kind == frame_cell::garbled ||
            (cell.kind == frame_cell::word && !takes_words))
            line.fail("expected a number, not ", core::quoted_cell(cell.text));
        if (cell.kind == frame_cell::adorned)
            doubt(", without the letters that are not ASCII",
                  core::quoted_cell(cell.text),
                  " is read as ",
                  cell.value);
        if (cell.is_number())
            llrs.push_back(cell.value);
        else
            erase(1, core::quoted_cell(cell.text));
    }
    if (keeps_blanks)
        erase(row.trailing - found->second, "blank");
    if (found)
        d_margins = found;
}

/// A value that is left out would move all the frames after it.
void text_values::check_shape(const core::frame_cells& row, std::size_t count)
{
    const std::size_t begun = d_values % d_n;
    const bool blanks_left_out = d_bits || count == row.cells.size();
    const bool ends_short = count % d_n != 0 && (count + row.trailing) % d_n == 0;
    const bool after_gap = std::exchange(d_after_gap, false);
    if (blanks_left_out && (row.inner > 0 || ends_short))
        doubt("its blank cells are left out; write NaN for a value that is missing");
    else if (begun != 0 && count == 1 && after_gap)
        doubt("the blank line above is left out; write NaN for a value that is missing");
    else if (begun != 0 && count % d_n == 0)
        doubt("; is one missing above?",
              "it holds whole frames, but comes after ",
              begun,
              " values of a frame of ",
              d_n);
}

/// One column with decimal commas passes for two of whole numbers, but its second has no
/// signs.
void text_values::check_commas(const core::frame_cells& row)
{
    constexpr int telling_lines = 12;
    if (d_bits || d_unsigned_pairs < 0 || row.cells.size() == 1)
        return;
    const std::string_view first = row.cells[0].text, second = row.cells[1].text;
    const bool is_pair = row.cells.size() == 2 && second.data() == &first.back() + 2 &&
                         second.data()[-1] == ',' && core::parse_count(second);
    d_unsigned_pairs = is_pair ? d_unsigned_pairs + 1 : -1;
    if (d_unsigned_pairs == telling_lines)
        doubt("each comma is taken to part two values; write decimal commas as points");
}

} // namespace gr::wbp::app
