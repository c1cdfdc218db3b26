// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/circulants.h"

#include <algorithm>

namespace gr::wbp::core
{

row_list expand_circulants(int block_rows, int size, const std::vector<circulant>& blocks)
{
    row_list rows(block_rows * size);
    for (const auto& block : blocks)
        for (int i = 0; i < size; ++i)
            rows[block.block_row * size + i].push_back(block.block_column * size +
                                                       (i + block.shift) % size);
    for (auto& row : rows)
        std::sort(row.begin(), row.end());
    return rows;
}

} // namespace gr::wbp::core
