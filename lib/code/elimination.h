// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/gf2.h"
#include "matrix_io/sparse_matrix.h"

#include <functional>

namespace gr::wbp::core
{

/// Splits checks into a triangle, solved by substitution, and a small dense gap
/// (Richardson and Urbanke, 2001), so that long sparse codes stay sparse.
struct triangulation {
    struct step {
        int row, column;
    };
    std::vector<step> steps; ///< each row gives its column, from earlier or deferred ones
    std::vector<int> gap_rows; ///< the other rows, in the order given
    std::vector<int> deferred; ///< unknown columns that no step gives

    triangulation(const sparse_matrix& h,
                  const std::vector<int>& rows,
                  const std::vector<int>& unknown_columns);

    /// Calls visit(i, bits) with gap row i, once the steps' columns are eliminated from
    /// it. Bit j stands for columns[j].
    void reduce_gap(const sparse_matrix& h,
                    const std::vector<int>& columns,
                    const std::function<void(int, bit_vector)>& visit) const;
};

/// A largest invertible submatrix. Both lists are ascending.
struct matrix_basis {
    std::vector<int> rows, columns;
};

/// Prefers light rows and late columns.
matrix_basis find_basis(const sparse_matrix& h);

/// Whether two parity-check matrices accept the same words.
bool same_code(const sparse_matrix& a, const sparse_matrix& b);

/// The numbers from 0 to size - 1 that are not listed.
std::vector<int> all_but(int size, const std::vector<int>& listed = {});

} // namespace gr::wbp::core
