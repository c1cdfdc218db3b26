// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/error.h"
#include "support/files.h"

#include <cstdint>

namespace gr::wbp::core
{
namespace
{

using namespace std::string_view_literals;

struct wide_encoding {
    std::string_view mark;
    std::size_t width;
    bool big_endian;

    std::uint32_t unit(std::string_view bytes, std::size_t at) const
    {
        std::uint32_t value = 0;
        for (std::size_t i = 0; i < width; ++i)
            value =
                value << 8 | std::uint8_t(bytes[at + (big_endian ? i : width - 1 - i)]);
        return value;
    }

    /// Without a mark, the zero bytes of the first character give the encoding away.
    bool matches(std::string_view bytes) const
    {
        if (bytes.size() < width)
            return false;
        const std::uint32_t first = unit(bytes, 0);
        return bytes.substr(0, width) == mark || (first > 0 && first < 0x100);
    }
};

constexpr wide_encoding wide_encodings[] = { { "\xFF\xFE\0\0"sv, 4, false },
                                             { "\0\0\xFE\xFF"sv, 4, true },
                                             { "\xFF\xFE"sv, 2, false },
                                             { "\xFE\xFF"sv, 2, true } };

void append_utf8(std::string& out, std::uint32_t point)
{
    constexpr std::uint8_t lead[] = { 0, 0xC0, 0xE0, 0xF0 };
    int following = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    out += char(lead[following] | point >> 6 * following);
    while (following-- > 0)
        out += char(0x80 | (point >> 6 * following & 0x3F));
}

std::string
to_utf8(std::string_view bytes, const wide_encoding& encoding, const std::string& source)
{
    const std::size_t width = encoding.width;
    if (bytes.size() % width != 0)
        refuse(source, ": ends in the middle of a UTF-", 8 * width, " character");
    std::string out;
    for (std::size_t at = 0; at < bytes.size(); at += width) {
        std::uint32_t point = encoding.unit(bytes, at);
        if (point >> 10 == 0x36 && at + width < bytes.size() &&
            encoding.unit(bytes, at + width) >> 10 == 0x37) {
            at += width;
            point =
                0x10000 + ((point & 0x3FF) << 10 | (encoding.unit(bytes, at) & 0x3FF));
        }
        if (point >> 11 == 0x1B || point > 0x10FFFF)
            refuse(source, ": byte ", at, " is not valid UTF-", 8 * width);
        append_utf8(out, point);
    }
    return out;
}

} // namespace

std::string normalise_text(std::string_view bytes, const std::string& source)
{
    std::string converted;
    for (const auto& encoding : wide_encodings) {
        if (encoding.matches(bytes)) {
            converted = to_utf8(bytes, encoding, source);
            bytes = converted;
            break;
        }
    }
    while (bytes.substr(0, 3) == "\xEF\xBB\xBF")
        bytes.remove_prefix(3);

    std::string out;
    out.reserve(bytes.size());
    char previous = 0;
    for (const char letter : bytes) {
        if (letter == '\0')
            refuse(source, ": holds binary data where text is expected");
        if (letter != '\n' || previous != '\r')
            out += letter == '\r' ? '\n' : letter;
        previous = letter;
    }
    return out;
}

} // namespace gr::wbp::core
