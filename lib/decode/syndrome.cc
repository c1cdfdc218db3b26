// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/syndrome.h"

#include <map>

namespace gr::wbp::core
{

syndrome_test::syndrome_test(const code& tested)
    : d_code(tested), d_rows(static_cast<int>(tested.independent_rows().size()))
{
    for (const int row : tested.independent_rows()) {
        std::map<int, std::uint64_t> masks;
        for (const int v : tested.h().row(row))
            masks[v / 64] |= std::uint64_t{ 1 } << (v % 64);
        for (const auto& [index, mask] : masks)
            d_pieces.push_back({ mask, index });
        d_row_end.push_back(static_cast<int>(d_pieces.size()));
    }
}

} // namespace gr::wbp::core
