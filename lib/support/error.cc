// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/error.h"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace gr::wbp::core
{
namespace
{

std::size_t edit_distance(const std::string& a, const std::string& b)
{
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const unsigned char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const bool same = std::tolower(letter) ==
                              std::tolower(static_cast<unsigned char>(b[j - 1]));
            const std::size_t replaced = diagonal + (same ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({ replaced, row[j] + 1, row[j - 1] + 1 });
        }
    }
    return row.back();
}

} // namespace

std::string suggestion(const std::string& typed, const std::vector<std::string>& known)
{
    std::size_t nearest = std::min<std::size_t>(typed.size() / 3, 3) + 2;
    std::string found;
    for (const auto& name : known) {
        const std::size_t distance = edit_distance(typed, name);
        if (distance < nearest) {
            nearest = distance;
            found = "; did you mean '" + name + "'?";
        }
    }
    return found;
}

} // namespace gr::wbp::core
