// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/parse.h"

#include <algorithm>
#include <charconv>

namespace gr::wbp::core
{

std::vector<std::string_view> split(std::string_view whole, std::string_view separators)
{
    std::vector<std::string_view> pieces;
    while (!whole.empty()) {
        const std::size_t length =
            std::min(whole.find_first_of(separators), whole.size());
        if (length > 0)
            pieces.push_back(whole.substr(0, length));
        whole.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return pieces;
}

std::optional<int> parse_count(std::string_view digits)
{
    unsigned value = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    if (error != std::errc{} || stop != end || value > 1U << 30)
        return {};
    return int(value);
}

} // namespace gr::wbp::core
