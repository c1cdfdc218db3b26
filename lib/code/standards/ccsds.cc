// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/elimination.h"
#include "code/families/families.h"
#include "code/modifications.h"
#include "code/standards/tables.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

constexpr code_size telecommand_block = { 64, 56 }, near_earth = { 8160, 7136 };

/// CCSDS 231.0-B, section 3: BCH(63,56) with inverted parity bits, and a filler bit.
code_definition telecommand_bch_code()
{
    code_definition made =
        dense_standard_definition(polynomial_shifted_checks(63, bit_vector(8, 0xC5)), 56);
    send_map& sent = made.sending();
    std::fill(sent.mask.begin() + 56, sent.mask.end(), 1);
    sent.columns.push_back(send_map::fill);
    sent.mask.push_back(0);
    return made;
}

/// CCSDS 131.0-B, 7.4.2. Each block of M by M bits is a sum of the permutations listed,
/// where 0 is the identity. Lower rates leave out the first block columns.
code_definition ar4ja_code(code_size size)
{
    const auto blocks = parse_table(
        "-        -        -        -        -        -        - -   0 -   0+1   /"
        "21+22+23 0        15+16+17 0        9+10+11  0        0 0   - 0   2+3+4 /"
        "0        24+25+26 0        18+19+20 0        12+13+14 0 5+6 - 7+8 0");
    const auto permutations = parse_table(ar4ja_permutations);
    const int m = (size.n - size.k) / 2, quarter = m / 4, width = size.n / m + 1;
    const auto permuted = [&](int k, int i) {
        if (k == 0)
            return i;
        const row_list& constants = permutations[k - 1];
        const int j = i / quarter, theta = constants[0][0];
        const int phi = constants[1 + j][exact_log2(m / 128)];
        return quarter * ((theta + j) % 4) + (phi + i) % quarter;
    };
    row_list rows(3 * std::size_t(m));
    for (int row = 0; row < 3 * m; ++row) {
        const row_list& entries = blocks[row / m];
        for (int block = 0; block < width; ++block)
            for (const int k : entries[entries.size() - width + block])
                rows[row].push_back(block * m + permuted(k, row % m));
        std::sort(rows[row].begin(), rows[row].end());
    }
    code_definition made = standard_definition({ width * m, rows }, size.k);
    made.sent.emplace(all_but(size.n));
    return made;
}

/// CCSDS 131.0-B, 7.3: the (8176,7154) code, shortened by 18 bits and filled with two.
code_definition near_earth_code()
{
    constexpr int z = 511, message_blocks = 14, columns = 16 * z, shortened = 18;
    code_definition made = standard_definition(
        { columns, expand_table(near_earth_shifts, z) }, message_blocks * z);
    // The checks allow either block of parity bits to be inverted. The generator of Annex
    // C ties its parity to that of the message blocks whose circulant has an odd weight.
    for (const std::vector<int>& blocks :
         row_list{ { 5, 6, 8, 9, 10, 13, 14 }, { 4, 5, 7, 9, 10, 11, 12, 13, 15 } }) {
        std::vector<int>& check = made.crc_checks.emplace_back();
        for (const int block : blocks)
            for (int i = 0; i < z; ++i)
                check.push_back(block * z + i);
    }
    select_columns(made, all_but(columns, all_but(shortened)));
    made.sending().columns.resize(near_earth.n, send_map::fill);
    made.sending().mask.resize(near_earth.n);
    return made;
}

} // namespace

std::vector<code_size> ccsds_sizes()
{
    std::vector<code_size> sizes = sizes_of(telecommand_tables);
    sizes.insert(sizes.begin(), telecommand_block);
    for (const int k : { 1024, 4096, 16384 })
        for (const int parity : { k, k / 2, k / 4 })
            sizes.push_back({ k + parity, k });
    sizes.push_back(near_earth);
    return sizes;
}

code_definition ccsds_code(code_size size)
{
    // These three are saved with their matrices, by which released results know them.
    if (const char* table = table_for(telecommand_tables, size))
        return { "", { size.n, expand_table(table, size.n / 8) } };
    return size.n == telecommand_block.n ? telecommand_bch_code()
           : size.n == near_earth.n      ? near_earth_code()
                                         : ar4ja_code(size);
}

} // namespace gr::wbp::core
