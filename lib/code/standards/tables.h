// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/standards/standards.h"
#include "matrix_io/circulants.h"

#include <string_view>
#include <vector>

/// The standards' tables, as text. A slash ends a row, and a space an entry.
namespace gr::wbp::core
{

struct sized_table {
    int n, k;
    const char* rows;
};

/// An entry is a column, and its shift for each set of lifting sizes. From the fifth row
/// on, the identity of the row's own parity bits is left out.
extern const char* const nr_base_graph_1;
extern const char* const nr_base_graph_2;

/// The 1,024 inputs of the polar transform, from the least reliable to the most.
extern const char* const nr_polar_sequence;

/// Shifts, for blocks of n / 24 bits.
extern const std::vector<sized_table> wifi_tables;

/// A row has the parity addresses of the first bit in a group of 360.
extern const std::vector<sized_table> dvbs2_tables, dvbt2_own_tables;

/// Shifts, for blocks of n / 8 bits.
extern const std::vector<sized_table> telecommand_tables;

/// Row k - 1 has theta, and then phi for each j, with its values for M from 128 to 8,192.
extern const char* const ar4ja_permutations;

/// Shifts, for blocks of 511 bits.
extern const char* const near_earth_shifts;

/// For each row and entry, its numbers.
std::vector<row_list> parse_table(std::string_view rows);

/// Of a table in which each entry is the shifts of a block, or "-" for none.
row_list expand_table(std::string_view rows, int block_size);

std::vector<code_size> sizes_of(const std::vector<sized_table>& tables);

/// Null if none has this size.
const char* table_for(const std::vector<sized_table>& tables, code_size size);

/// The message is the first k columns.
code_definition standard_definition(sparse_matrix h, int k);
/// The same for a code that is not an LDPC code.
code_definition dense_standard_definition(sparse_matrix h, int k);

} // namespace gr::wbp::core
