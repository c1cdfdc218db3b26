// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/syndrome.h"

#include <algorithm>
#include <cstddef>
#include <map>

namespace gr::wbp::core
{

syndrome_test::syndrome_test(const code& tested) : d_code(tested)
{
    const std::vector<int>& rows = tested.independent_rows();
    for (std::size_t first = 0; first < rows.size(); first += group_rows) {
        const std::size_t base = d_pieces.size();
        for (std::size_t i = 0; i < group_rows && first + i < rows.size(); ++i) {
            std::map<int, std::uint64_t> masks;
            for (const int v : tested.checks().row(rows[first + i]))
                masks[v / 64] |= std::uint64_t{ 1 } << (v % 64);
            d_pieces.resize(std::max(d_pieces.size(), base + masks.size() * group_rows));
            std::size_t at = base + i;
            for (const auto& [index, mask] : masks) {
                d_pieces[at] = { mask, index };
                at += group_rows;
            }
        }
        d_group_depths.push_back(int((d_pieces.size() - base) / group_rows));
    }
}

} // namespace gr::wbp::core
