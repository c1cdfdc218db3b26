// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/message_map.h"

#include "code/code.h"
#include "code/gf2.h"
#include "support/error.h"
#include "support/limits.h"

namespace gr::wbp::core
{
namespace
{

/// Of a square matrix.
row_list inverse_of(const row_list& rows)
{
    const int size = int(rows.size());
    if (size > limits::nonsystematic_bits)
        refuse("a code that is not systematic may have a k of up to ",
               limits::nonsystematic_bits,
               ", not ",
               size);
    row_basis basis(size);
    for (int i = 0; i < size; ++i)
        if (!basis.insert(with_ones(2 * size, rows[i]).set(size + i)))
            refuse(
                "the message sums are not independent, so they lose part of the message");
    basis.back_substitute();
    row_list inverse(size);
    for (int i = 0; i < size; ++i)
        inverse[i] = ones_of(basis.row_of(i) >> size);
    return inverse;
}

} // namespace

row_list message_sums_of(const sparse_matrix& generator, const std::vector<int>& info)
{
    if (generator.rows() != int(info.size()))
        refuse("the generator has ",
               generator.rows(),
               " rows but rank ",
               info.size(),
               ", so it sends two messages as the same word");
    const row_list columns = generator.to_columns();
    row_list message_bits;
    message_bits.reserve(info.size());
    for (const int c : info)
        message_bits.push_back(columns[c]);
    row_list sums = inverse_of(message_bits);
    for (auto& sum : sums)
        for (int& term : sum)
            term = info[term];
    return sums;
}

row_list
invert_message_sums(const row_list& sums, const std::vector<int>& info, int columns)
{
    if (sums.size() != info.size())
        refuse(
            sums.size(), " message sums are given, but the code has k = ", info.size());
    std::vector<int> index_of(columns, -1);
    for (int i = 0; i < int(info.size()); ++i)
        index_of[info[i]] = i;
    row_list rows = sums;
    for (auto& row : rows) {
        check_positions("a message sum's", row, columns);
        for (int& term : row) {
            if (index_of[term] < 0)
                refuse("a message sum has column ",
                       term,
                       ", which is no information position");
            term = index_of[term];
        }
    }
    return inverse_of(rows);
}

} // namespace gr::wbp::core
