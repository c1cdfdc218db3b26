// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "matrix_io/sparse_matrix.h"

#include <vector>

namespace gr::wbp::core
{

/// One circulant of a quasi-cyclic matrix: the identity, shifted right.
struct circulant {
    int block_row, block_column, shift;
};

/// Circulants in the same block add up.
row_list
expand_circulants(int block_rows, int size, const std::vector<circulant>& blocks);

} // namespace gr::wbp::core
