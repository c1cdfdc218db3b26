// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/syndrome.h"

#include <algorithm>
#include <cstddef>
#include <map>

namespace gr::wbp::core
{

syndrome_test::syndrome_test(const code& tested, int first_row)
    : d_code(tested),
      d_first_row(first_row),
      d_first_tabled(tested.h().columns() > lengths::longest_short &&
                             tested.traits().is_ldpc()
                         ? tested.h().rows()
                         : first_row)
{
    std::vector<int> rows;
    for (const int row : tested.independent_rows())
        if (row >= d_first_tabled)
            rows.push_back(row);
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
