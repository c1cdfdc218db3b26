// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <string_view>

/// The encoding of text that is read a line at a time, and so cannot be normalised whole.
namespace gr::wbp::core
{

/// Whether a file that starts like this holds numbers as text.
bool is_text_of_numbers(std::string_view start);

/// The byte-order mark of UTF-16 or UTF-32, which is as long as their unit, or "".
std::string_view wide_mark_of(std::string_view start);

/// The ASCII letter that one unit holds, or 0.
char letter_of(std::string_view unit, std::string_view mark);

/// A line in UTF-8 with plain punctuation, and with spaces for brackets.
std::string plain_line(std::string_view bytes, std::string_view mark, int line);

} // namespace gr::wbp::core
