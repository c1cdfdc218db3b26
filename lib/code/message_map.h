// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "matrix_io/sparse_matrix.h"

/// A code that is not systematic does not show its message. Each message bit is a sum of
/// bits at the information positions, and each of those is a sum of message bits.
namespace gr::wbp::core
{

/// For each message bit m[i] of the word m G, the columns among `info` that sum to it.
row_list message_sums_of(const sparse_matrix& generator, const std::vector<int>& info);

/// For each information position, the message bits that sum to it. Refuses sums that do
/// not give each message its own word.
row_list
invert_message_sums(const row_list& sums, const std::vector<int>& info, int columns);

} // namespace gr::wbp::core
