// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/error.h"

#include <algorithm>

namespace gr::wbp::core
{

/// The enumerator whose value is the position of `name` in `names`.
template <class Enum>
Enum enum_named(const std::string& name,
                const std::vector<std::string>& names,
                const char* what)
{
    const auto found = std::find(names.begin(), names.end(), name);
    if (found != names.end())
        return static_cast<Enum>(found - names.begin());
    std::string choices;
    for (const auto& choice : names)
        choices += (choices.empty() ? "" : ", ") + choice;
    refuse("unknown ",
           what,
           " '",
           name,
           "' (one of ",
           choices,
           ")",
           suggestion(name, names));
}

} // namespace gr::wbp::core
