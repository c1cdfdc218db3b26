// SPDX-License-Identifier: GPL-3.0-or-later
#include "matrix_io/matrix_formats.h"

namespace gr::wbp::core
{

sparse_matrix read_npy(std::string_view bytes)
{
    const npy_header header(bytes);
    if (header.shape.size() != 2)
        refuse("the array has ", header.shape.size(), " dimensions, and a matrix has 2");
    check_matrix_size(std::int64_t(header.shape[0]), std::int64_t(header.shape[1]), 0);
    const int rows = int(header.shape[0]), columns = int(header.shape[1]);
    const npy_array array(bytes);
    matrix_builder ones;
    for (int r = 0; r < rows; ++r) {
        for (int c = 0; c < columns; ++c) {
            const double value = array[std::uint64_t(r) * columns + c];
            if (value != 0 && value != 1)
                refuse("the entry at [", r, ", ", c, "] is neither 0 nor 1");
            if (value == 1)
                ones.add(r, c);
        }
    }
    return ones.finish(rows, columns);
}

} // namespace gr::wbp::core
