// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>

namespace gr::wbp::core::ft8
{

/// The characters of a callsign of any form, which are the digits of a number.
constexpr std::string_view callsign_alphabet = " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ/";
constexpr int longest_callsign = 11;

/// The callsigns heard lately, by which the hashes in later messages are read.
class callsign_memory
{
public:
    void remember(const std::string& callsign);

    /// The latest callsign with this hash of 10, 12 or 22 bits, in angle brackets, or
    /// "<...>".
    std::string recall(std::uint32_t hash, int bits) const;

private:
    std::deque<std::pair<std::uint32_t, std::string>> d_heard; ///< the latest first
};

} // namespace gr::wbp::core::ft8
