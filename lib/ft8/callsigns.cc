// SPDX-License-Identifier: GPL-3.0-or-later
#include "ft8/callsigns.h"

#include <algorithm>

namespace gr::wbp::core::ft8
{
namespace
{

/// More would fill the space of the short hashes with stations that have long gone.
constexpr std::size_t capacity = 1000;

/// The shorter hashes are the first bits of this one.
constexpr int longest_hash = 22;

std::uint32_t hash_of(std::string callsign)
{
    callsign.resize(longest_callsign, ' ');
    std::uint64_t number = 0;
    for (const char c : callsign)
        number = number * callsign_alphabet.size() + callsign_alphabet.find(c);
    return std::uint32_t(number * 47055833459U >> (64 - longest_hash));
}

} // namespace

void callsign_memory::remember(const std::string& callsign)
{
    const std::pair entry(hash_of(callsign), callsign);
    d_heard.erase(std::remove(d_heard.begin(), d_heard.end(), entry), d_heard.end());
    d_heard.push_front(entry);
    if (d_heard.size() > capacity)
        d_heard.pop_back();
}

std::string callsign_memory::recall(std::uint32_t hash, int bits) const
{
    for (const auto& [whole, callsign] : d_heard)
        if (whole >> (longest_hash - bits) == hash)
            return '<' + callsign + '>';
    return "<...>";
}

} // namespace gr::wbp::core::ft8
