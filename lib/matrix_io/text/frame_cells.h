// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "matrix_io/text/matrix_text.h"

namespace gr::wbp::core
{

struct frame_cell {
    enum kind_type {
        number,
        adorned, ///< a number with letters that are not ASCII, such as curly quotes
        missing, ///< says so, as NA and #DIV/0! do
        word,    ///< has no digit
        garbled
    };

    std::string_view text;
    kind_type kind;
    float value;       ///< NaN if it is no number
    int blanks_before; ///< blank cells, since the last cell or the start of the line

    bool is_number() const { return kind == number || kind == adorned; }

    /// Appends the bits of a cell such as 1, 1.0 or 0110. False if it is no such cell.
    bool append_bits(std::string& bits) const;
};

/// A line of text that may hold frames of soft values or bits, without its comment.
struct frame_cells {
    frame_cells(const text_line& line, std::size_t frame_size);

    /// The cells that are words or garbled.
    std::size_t unreadable() const;

    /// Whether it is mostly numbers, and fills whole frames with or without its blanks.
    bool looks_like_frames() const;

    /// Some cells may be missing, but most must show that the values are bits.
    bool holds_bits() const;

    /// For a line with cells that comes before any values.
    bool is_title() const;

    /// Whether such a title could be a damaged line of values.
    bool resembles_values() const;

    std::vector<frame_cell> cells;                    ///< those that are not blank
    std::size_t leading = 0, inner = 0, trailing = 0; ///< blank cells

private:
    void take(const text_line& line);

    /// Whether its numbers are those of the columns, as pandas writes them.
    bool numbers_columns() const;

    std::size_t d_frame_size;
};

} // namespace gr::wbp::core
