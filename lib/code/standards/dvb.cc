// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/families/families.h"
#include "code/standards/tables.h"
#include "matrix_io/standard_forms.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

constexpr int normal_frame = 64800;

/// ETSI EN 302 307-1, Tables 5a and 5b
code_size outer_size(code_size inner)
{
    const int t = inner.n != normal_frame                ? 12
                  : inner.k == 43200 || inner.k == 54000 ? 10
                  : inner.k >= 57600                     ? 8
                                                         : 12;
    return { inner.k, inner.k - t * (inner.n == normal_frame ? 16 : 14) };
}

} // namespace

std::vector<code_size> dvb_sizes(dvb_standard standard)
{
    std::vector<code_size> sizes = sizes_of(dvbs2_tables);
    // T2 stops at rate 5/6, and its normal frames start at 1/2.
    const auto is_missing = [standard](code_size size) {
        return standard == dvb_standard::t2 &&
               (6 * size.k > 5 * size.n ||
                (size.n == normal_frame && 2 * size.k < size.n));
    };
    sizes.erase(std::remove_if(sizes.begin(), sizes.end(), is_missing), sizes.end());
    return sizes;
}

code_definition dvb_code(dvb_standard standard, code_size size)
{
    const char* own =
        standard == dvb_standard::t2 ? table_for(dvbt2_own_tables, size) : nullptr;
    row_list addresses;
    for (const row_list& entries :
         parse_table(own ? own : table_for(dvbs2_tables, size))) {
        std::vector<int>& row = addresses.emplace_back();
        for (const std::vector<int>& entry : entries)
            row.push_back(entry.front());
    }
    return standard_definition(dvb_checks(size.n, addresses), size.k);
}

std::vector<code_size> dvb_bch_sizes(dvb_standard standard)
{
    std::vector<code_size> sizes = dvb_sizes(standard);
    std::transform(sizes.begin(), sizes.end(), sizes.begin(), outer_size);
    return sizes;
}

code_definition dvb_bch_code(code_size size)
{
    // Tables 6a and 6b: g1 is primitive, and the others are those of its odd powers.
    const bool normal = size.n >= normal_frame / 4;
    const galois_field field =
        normal ? galois_field(16, 0x1002D) : galois_field(14, 0x402B);
    const bit_vector generator = bch_generator(field, field.period() - (size.n - size.k));
    return dense_standard_definition(polynomial_standard_checks(size.n, generator),
                                     size.k);
}

} // namespace gr::wbp::core
