// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/standards/tables.h"

#include "code/elimination.h"
#include "support/parse.h"

#include <utility>

namespace gr::wbp::core
{

std::vector<row_list> parse_table(std::string_view rows)
{
    std::vector<row_list> table;
    for (const std::string_view row : split(rows, "/")) {
        row_list& entries = table.emplace_back();
        for (const std::string_view entry : split(row, " ")) {
            std::vector<int>& numbers = entries.emplace_back();
            for (const std::string_view number : split(entry, ":,+-"))
                numbers.push_back(parse_count(number).value());
        }
    }
    return table;
}

row_list expand_table(std::string_view rows, int block_size)
{
    const std::vector<row_list> table = parse_table(rows);
    std::vector<circulant> blocks;
    for (int r = 0; r < int(table.size()); ++r)
        for (int c = 0; c < int(table[r].size()); ++c)
            for (const int shift : table[r][c])
                blocks.push_back({ r, c, shift });
    return expand_circulants(int(table.size()), block_size, blocks);
}

std::vector<code_size> sizes_of(const std::vector<sized_table>& tables)
{
    std::vector<code_size> sizes;
    sizes.reserve(tables.size());
    for (const sized_table& table : tables)
        sizes.push_back({ table.n, table.k });
    return sizes;
}

const char* table_for(const std::vector<sized_table>& tables, code_size size)
{
    for (const sized_table& table : tables)
        if (table.n == size.n && table.k == size.k)
            return table.rows;
    return nullptr;
}

code_definition standard_definition(sparse_matrix h, int k)
{
    code_definition made{ "", std::move(h), all_but(k) };
    made.standard.emplace();
    return made;
}

code_definition dense_standard_definition(sparse_matrix h, int k)
{
    code_definition made = standard_definition(std::move(h), k);
    made.standard->is_ldpc = false;
    return made;
}

std::vector<code_size> wifi_sizes() { return sizes_of(wifi_tables); }

code_definition wifi_code(code_size size)
{
    return standard_definition(
        { size.n, expand_table(table_for(wifi_tables, size), size.n / 24) }, size.k);
}

} // namespace gr::wbp::core
