// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ft8/callsigns.h"
#include "ft8/protocol.h"

#include <optional>
#include <vector>

namespace gr::wbp::core::ft8
{

/// How often stations send such a message, against how often random bits look like one.
enum class rarity {
    common,   ///< a CQ, a report or a farewell
    ordinary, ///< two callsigns and a locator, or a callsign of an unusual form
    rare      ///< contests, suffixes, free text and the like
};

struct message {
    std::string text;                   ///< as WSJT-X shows it
    std::vector<std::string> callsigns; ///< those that are spelt out
    rarity kind = rarity::rare;
};

/// Empty if the bits are no message of any type.
std::optional<message> unpack(const payload& bits, const callsign_memory& heard);

} // namespace gr::wbp::core::ft8
