// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/matrices.h"

#include "code/cycle_search.h"
#include "code/dual_words.h"
#include "code/elimination.h"
#include "support/error.h"
#include "support/limits.h"

#include <algorithm>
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
        rows.emplace_back(of.h().row(r).begin(), of.h().row(r).end());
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

/// Indices of the first words that are independent.
std::vector<int> first_basis(const std::vector<bit_vector>& words, int rank)
{
    row_basis span(int(words.front().size()));
    std::vector<int> basis;
    for (int i = 0; i < int(words.size()) && span.rank() < rank; ++i)
        if (span.insert(words[i]))
            basis.push_back(i);
    return basis;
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

} // namespace

sparse_matrix standard_matrix(const code& of)
{
    // Row i lists the message bits that parity bit i depends on.
    const int columns = of.h().columns(), k = of.k();
    if (double(k) * columns > limits::standard_form_entries)
        refuse("the standard matrix of a code this long is too dense to use");
    const code whole({ of.name(), of.h(), of.info_positions() });
    const std::vector<int> parity = all_but(columns, of.info_positions());
    row_list rows(parity.size());
    std::int64_t edges = 0;
    std::vector<std::uint8_t> messages, words(64 * std::size_t(columns));
    for (int first = 0; first < k; first += 64) {
        const int count = std::min(64, k - first);
        messages.assign(std::size_t(count) * k, 0);
        for (int i = 0; i < count; ++i)
            messages[i * k + first + i] = 1;
        whole.encode(messages.data(), count, words.data());
        for (int i = 0; i < count; ++i) {
            for (std::size_t r = 0; r < parity.size(); ++r) {
                if (words[i * columns + parity[r]] != 0) {
                    rows[r].push_back(of.info_positions()[first + i]);
                    ++edges;
                }
            }
        }
        check_matrix_size(0, columns, edges);
    }
    for (std::size_t r = 0; r < parity.size(); ++r) {
        rows[r].push_back(parity[r]);
        std::sort(rows[r].begin(), rows[r].end());
    }
    return { columns, rows };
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

    // Words heavier than any that are needed would hardly ever be chosen.
    const auto basis = first_basis(words, rank);
    const std::size_t heaviest = words[std::max(basis.back(), rows - 1)].count();
    constexpr std::size_t ample_choice = 32;
    while (words.size() > ample_choice * rank && words.back().count() > heaviest)
        words.pop_back();

    sparse_matrix found = from_words(choose_checks(words, basis, rows, effort));
    return rows == rank && own.four_cycles() < found.four_cycles() ? own : found;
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
