// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/search/matrices.h"

#include "code/elimination.h"
#include "code/message_map.h"
#include "code/search/cycle_search.h"
#include "code/search/dual_words.h"
#include "matrix_io/standard_forms.h"
#include "support/error.h"
#include "support/limits.h"

#include <algorithm>
#include <numeric>
#include <unordered_set>

namespace gr::wbp::core
{
namespace
{

int rank_of(const code& of) { return int(of.independent_rows().size()); }

/// The code's own independent rows.
sparse_matrix own_basis(const code& of)
{
    row_list rows;
    for (const int r : of.independent_rows())
        rows.emplace_back(of.checks().row(r).begin(), of.checks().row(r).end());
    return { of.h().columns(), rows };
}

sparse_matrix from_words(const std::vector<bit_vector>& words)
{
    row_list rows;
    for (const auto& word : words)
        rows.push_back(ones_of(word));
    std::sort(rows.begin(), rows.end());
    return { int(words.front().size()), rows };
}

/// Adds the code's own rows, so that the words are sure to span its dual. They stay in
/// order of weight.
std::vector<bit_vector> with_own_rows(std::vector<bit_vector> words, const code& of)
{
    std::unordered_set<bit_vector> missing;
    std::vector<bit_vector> own;
    for (const auto& row : own_basis(of).to_rows())
        missing.insert(own.emplace_back(with_ones(of.h().columns(), row)));
    for (const auto& word : words)
        missing.erase(word);
    for (const auto& word : own) {
        if (missing.count(word) == 0)
            continue;
        const auto lighter = [&](const auto& other) {
            return other.count() <= word.count();
        };
        words.insert(std::partition_point(words.begin(), words.end(), lighter), word);
    }
    return words;
}

std::size_t pool_size(int effort) { return std::min(4000 * effort, 60000); }

void check_searchable(const code& of)
{
    if (of.h().columns() > limits::search_columns)
        refuse("the search for light checks takes codes of up to ",
               limits::search_columns,
               " bits, not ",
               of.h().columns());
}

/// Row i is the codeword of message bit i alone, before any puncturing or mask.
sparse_matrix systematic_generator(const code& of)
{
    return generator_matrix(code({ of.name(), of.checks(), of.info_positions() }));
}

/// For each row, a column that is in no other. Empty if some row has none.
std::vector<int> identity_columns(const sparse_matrix& generator)
{
    const row_list columns = generator.to_columns();
    const int k = generator.rows();
    std::vector<int> leading(k, -1), trailing(k);
    for (int c = generator.columns() - 1; c >= 0; --c)
        if (columns[c].size() == 1)
            leading[columns[c][0]] = c;
    if (std::count(leading.begin(), leading.end(), -1) > 0)
        return {};

    // The parity part of [P | I] may have columns of weight 1 too.
    std::iota(trailing.begin(), trailing.end(), generator.columns() - k);
    for (int r = 0; r < k; ++r)
        if (columns[trailing[r]] != std::vector<int>{ r })
            return leading;
    return leading == all_but(k) ? leading : trailing;
}

} // namespace

code_definition generated_code(const std::string& name, const sparse_matrix& generator)
{
    const int n = generator.columns();
    const std::vector<int> info = identity_columns(generator);
    if (int(find_basis(generator).rows.size()) == n)
        return { name, sparse_matrix(n, {}), info };
    const code dual({ name, generator, info.empty() ? info : all_but(n, info) });
    return { name, systematic_generator(dual), info };
}

void send_as_products(code_definition& made, const sparse_matrix& generator)
{
    made.info_positions = all_but(made.h.columns(), find_basis(made.h).columns);
    made.message_sums = message_sums_of(generator, made.info_positions);
}

sparse_matrix generator_matrix(const code& of)
{
    const int n = of.n(), k = of.k();
    if (double(k) * n > limits::standard_form_entries)
        refuse("the systematic form of a code this long is too dense to use");
    row_list rows(k);
    std::int64_t edges = 0;
    std::vector<std::uint8_t> messages(k), mask(n), words(64 * std::size_t(n));
    of.encode(messages, mask);
    for (int first = 0; first < k; first += 64) {
        const int count = std::min(64, k - first);
        messages.assign(std::size_t(count) * k, 0);
        for (int i = 0; i < count; ++i)
            messages[i * k + first + i] = 1;
        of.encode(messages, words);
        for (int i = 0; i < count; ++i) {
            for (int c = 0; c < n; ++c)
                if (words[i * n + c] != mask[c])
                    rows[first + i].push_back(c);
            check_matrix_size(0, 0, edges += std::int64_t(rows[first + i].size()));
        }
    }
    return { n, rows };
}

sparse_matrix standard_matrix(const code& of)
{
    const row_list message_bits_of = systematic_generator(of).to_columns();
    row_list rows;
    for (const int parity : all_but(of.h().columns(), of.info_positions())) {
        auto& row = rows.emplace_back(1, parity);
        for (const int i : message_bits_of[parity])
            row.push_back(of.info_positions()[i]);
        std::sort(row.begin(), row.end());
    }
    return { of.h().columns(), rows };
}

sparse_matrix right_regular_matrix(const code& of, int effort)
{
    sparse_matrix own = own_basis(of);
    bool regular = true;
    for (int r = 1; r < own.rows(); ++r)
        regular = regular && own.row(r).size() == own.row(0).size();
    if (regular)
        return own;

    check_searchable(of);
    const auto words =
        with_own_rows(light_dual_words(of, 8 * pool_size(effort), effort), of);
    for (auto first = words.begin(), last = first; first != words.end(); first = last) {
        last = std::partition_point(first, words.end(), [&](const auto& word) {
            return word.count() == first->count();
        });
        const std::vector<bit_vector> alike(first, last);
        const auto basis = first_basis(alike, rank_of(of));
        if (int(basis.size()) == rank_of(of))
            return from_words(choose_checks(alike, basis, rank_of(of), effort));
    }
    refuse("no set of checks of one weight was found that defines the code; try ':cr'");
}

sparse_matrix cycle_reduced_matrix(const code& of, int rows, int effort)
{
    const int rank = rank_of(of);
    sparse_matrix own = own_basis(of);
    if (rows < rank)
        refuse("the code needs at least ", rank, " rows, not ", rows);
    if (rows > limits::search_rows && rows > rank)
        refuse("the search chooses up to ", limits::search_rows, " rows, not ", rows);
    if (rows == rank && own.four_cycles() == 0)
        return own;

    check_searchable(of);
    const std::size_t wanted = std::max<std::size_t>(pool_size(effort), 2 * rows);
    auto words = with_own_rows(light_dual_words(of, wanted, effort), of);
    if (int(words.size()) < rows)
        refuse("only ", words.size(), " different checks were found, not ", rows);

    // Rows heavier than they need be cost more errors than they avoid traps.
    const auto basis = first_basis(words, rank);
    const std::size_t heaviest = words[std::max(basis.back(), rows - 1)].count();
    while (words.back().count() > heaviest)
        words.pop_back();

    sparse_matrix found = from_words(choose_checks(words, basis, rows, effort));
    return rows == rank && own.four_cycles() < found.four_cycles() ? own : found;
}

void use_sparse_checks(code_definition& changed)
{
    const int columns = changed.h.columns();
    if (changed.h.rows() == 0)
        return;
    const std::vector<bit_vector> checks = lightest_checks(code({ "", changed.h }));
    // The few that stay heavy among light ones are those of a CRC.
    const std::size_t heavy =
        std::max<std::size_t>(3 * checks[checks.size() / 2].count(), columns / 8);
    row_list light, rest;
    for (const bit_vector& check : checks)
        (check.count() > heavy ? rest : light).push_back(ones_of(check));
    changed.h = in_layers({ columns, light });
    changed.crc_checks = rest;
}

sparse_matrix in_quickest_order(const sparse_matrix& h)
{
    constexpr double least_size = 3;
    if (circulant_size(h) > least_size)
        return h;
    if (h.rows() % dvb_group == 0)
        if (sparse_matrix sorted(h.columns(), in_dvb_blocks(h.to_rows()));
            circulant_size(sorted) > least_size)
            return sorted;
    return in_layers(h);
}

sparse_matrix in_layers(const sparse_matrix& h)
{
    constexpr std::uint64_t last_layer = std::uint64_t{ 1 } << 63; // takes what is left
    std::vector<std::uint64_t> layers_of_column(h.columns());
    std::vector<row_list> layers(64);
    for (const auto& row : h.to_rows()) {
        std::uint64_t taken = 0;
        for (const int column : row)
            taken |= layers_of_column[column];
        const int layer = __builtin_ctzll(~taken | last_layer);
        for (const int column : row)
            layers_of_column[column] |= std::uint64_t{ 1 } << layer;
        layers[layer].push_back(row);
    }
    row_list rows;
    for (const row_list& layer : layers)
        rows.insert(rows.end(), layer.begin(), layer.end());
    return { h.columns(), rows };
}

sparse_matrix overcomplete_matrix(const code& of, int effort)
{
    check_searchable(of);
    const auto words =
        with_own_rows(all_lightest_dual_words(of, pool_size(effort), effort), of);
    const std::size_t least = words.front().count();
    std::vector<bit_vector> rows;
    for (const auto& word : words)
        if (word.count() == least)
            rows.push_back(word);
    for (const int i : first_basis(words, rank_of(of)))
        if (words[i].count() > least)
            rows.push_back(words[i]);
    return from_words(rows);
}

} // namespace gr::wbp::core
