// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <utility>
#include <vector>

/// JSON text with one short list a line, whose numbers read back exactly.
namespace gr::wbp::core::json_text
{

using members = std::vector<std::pair<std::string, std::string>>;

std::string of(const std::string& text);
std::string of(float value);
std::string of(double value);
inline std::string of(int value) { return std::to_string(value); }

/// A list on one line.
template <class Iterator>
std::string list(Iterator first, Iterator last)
{
    std::string joined;
    for (; first != last; ++first)
        joined += (joined.empty() ? "" : ",") + of(*first);
    return "[" + joined + "]";
}

template <class Values>
std::string list(const Values& values)
{
    return list(values.begin(), values.end());
}

/// A list, or an object, with one entry a line. The entries are JSON text already.
std::string rows(const std::vector<std::string>& entries);
std::string object(const members& entries);

} // namespace gr::wbp::core::json_text
