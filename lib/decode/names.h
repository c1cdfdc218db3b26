// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/names.h"

#include <gnuradio/wbp/types.h>

#include <array>

namespace gr::wbp::core
{

/// What files, options, metadata and Python call one value of an enum.
struct enumerator {
    const char *name, *meaning;
};

/// Indexed by wbp::stage.
inline constexpr std::array all_stages = {
    enumerator{ "none", "no codeword was found" },
    enumerator{ "channel", "the received bits already were a codeword" },
    enumerator{ "bp", "belief propagation" },
    enumerator{ "osd", "the search after belief propagation" },
};

/// Indexed by wbp::output_kind.
inline constexpr std::array all_output_kinds = {
    enumerator{ "message", "k bits" },
    enumerator{ "codeword", "n bits" },
    enumerator{ "llr", "n soft values" },
};

inline const char* name_of(stage decided_by)
{
    return all_stages.at(static_cast<std::size_t>(decided_by)).name;
}

/// A mistyped name is refused with a suggestion.
inline output_kind output_kind_named(const std::string& name)
{
    std::vector<std::string> names;
    names.reserve(all_output_kinds.size());
    for (const enumerator& kind : all_output_kinds)
        names.emplace_back(kind.name);
    return enum_named<output_kind>(name, names, "kind of output");
}

} // namespace gr::wbp::core
