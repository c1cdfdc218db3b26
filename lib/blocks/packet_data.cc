// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet_data.h"

#include "support/error.h"

#include <algorithm>

namespace gr::wbp
{

const char* contents_of(const pmt::pmt_t& data)
{
    if (pmt::is_u8vector(data))
        return "bytes";
    if (pmt::is_f32vector(data))
        return "floats";
    return pmt::is_c32vector(data) ? "complex samples" : "items of another type";
}

std::vector<std::uint8_t> bits_of(const pmt::pmt_t& data, bool packed)
{
    if (!pmt::is_u8vector(data))
        core::refuse("it holds ", contents_of(data), ", not bytes");
    auto bytes = pmt::u8vector_elements(data);
    if (!packed) {
        if (std::any_of(bytes.begin(), bytes.end(), [](auto byte) { return byte > 1; }))
            core::refuse("it holds bytes other than 0 and 1; is it packed?");
        return bytes;
    }
    std::vector<std::uint8_t> bits(8 * bytes.size());
    for (std::size_t i = 0; i < bits.size(); ++i)
        bits[i] = (bytes[i / 8] >> (7 - i % 8)) & 1;
    return bits;
}

pmt::pmt_t vector_of_bits(const std::vector<std::uint8_t>& bits, bool packed)
{
    if (!packed)
        return pmt::init_u8vector(bits.size(), bits);
    std::vector<std::uint8_t> bytes((bits.size() + 7) / 8);
    for (std::size_t i = 0; i < bits.size(); ++i)
        bytes[i / 8] |= bits[i] << (7 - i % 8);
    return pmt::init_u8vector(bytes.size(), bytes);
}

std::size_t whole_words(std::size_t bits, int size, bool packed)
{
    const std::size_t rest = bits % size;
    const bool filler = packed && bits % 8 == 0 && rest < 8;
    if (bits == rest || (rest != 0 && !filler))
        core::refuse("its ", bits, " bits are not one or more words of ", size);
    return bits / size;
}

} // namespace gr::wbp
