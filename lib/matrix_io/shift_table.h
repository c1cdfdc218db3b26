// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "matrix_io/circulants.h"
#include "matrix_io/matrix_file.h"

namespace gr::wbp::core
{

/// For an entry that is neither 0 nor 1.
constexpr const char* lift_advice = "a table of quasi-cyclic shifts needs its Z, from "
                                    "--lift or in the file, as in 'Z = 16'";

/// The 81 of "Z = 81" or "blockSize = 81" among a file's titles, comments and scalar
/// variables, or 0.
int stated_circulant_size(std::string_view notes);

/// Collects the shifts of a quasi-cyclic matrix, within the limits.
class shift_table
{
public:
    /// Z is the one that the file states, or that of the lift option.
    shift_table(int stated_z, const code_options& options);

    int z() const { return d_z; }

    /// The block is the sum of these shifts.
    void add(int row, int column, std::vector<int> shifts);

    file_matrix finish(int rows, int columns) const;

private:
    int d_z;
    bool d_reduce;
    std::vector<circulant> d_circulants;
};

} // namespace gr::wbp::core
