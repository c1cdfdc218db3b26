// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/frame_reader.h"
#include "matrix_io/text/frame_cells.h"

#include <set>
#include <string_view>
#include <vector>

namespace gr::wbp::app
{

/// Reads soft values or bits from text, a line at a time. Titles and comments are left
/// out, and a line may hold any number of values. A missing soft value is an erasure.
/// Whatever may have cost a value or a frame gets a warning.
class text_values
{
public:
    /// Unless `bits` says so, the values are bits if the first line's are.
    text_values(frame_reader& input, std::size_t n, bool bits, bool positive_is_one)
        : d_input(input), d_n(n), d_bits(bits), d_positive_is_one(positive_is_one)
    {
    }

    /// Appends the next line's LLRs. False at the end.
    bool read_line(std::vector<float>& llrs);

private:
    /// The blank cells beside a table.
    using margins = std::pair<std::size_t, std::size_t>;

    std::size_t find_line_end(std::size_t unit);
    void parse(const core::text_line& line, std::vector<float>& llrs);
    std::optional<margins> margins_of_frames(const core::frame_cells& row) const;
    void append_hard(const core::text_line& line,
                     const core::frame_cells& row,
                     std::vector<float>& llrs);
    void append_soft(const core::text_line& line,
                     const core::frame_cells& row,
                     std::vector<float>& llrs);
    void check_shape(const core::frame_cells& row, std::size_t count);
    void check_commas(const core::frame_cells& row);

    /// Only the first doubt of a kind is shown, since every line may raise it.
    template <class... Parts>
    void doubt(const char* kind, const Parts&... details);

    frame_reader& d_input;
    std::size_t d_n;
    bool d_bits, d_positive_is_one;
    std::string_view d_mark; ///< of UTF-16 or UTF-32
    bool d_after_return = false, d_after_gap = false;
    int d_line = 0;
    int d_unsigned_pairs = 0; ///< lines like 1,5 so far, or -1 after any other
    std::uint64_t d_values = 0;
    std::optional<margins> d_margins; ///< of the last line of whole frames
    std::set<std::string_view> d_doubts;
};

} // namespace gr::wbp::app
