// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/cycle_search.h"

#include "support/random.h"

#include <algorithm>
#include <limits>

namespace gr::wbp::core
{
namespace
{

/// Some candidates as rows, and the 4-cycles that each candidate would have with them.
/// The first rows always are a basis.
class row_selection
{
public:
    row_selection(const std::vector<bit_vector>& candidates,
                  const std::vector<int>& basis)
        : d_candidates(candidates),
          d_stride(int(candidates.front().num_blocks())),
          d_cycles(candidates.size()),
          d_taken(candidates.size())
    {
        for (const auto& word : candidates)
            boost::to_block_range(word, std::back_inserter(d_packed));
        for (const int word : basis)
            append(word);
        find_probes();
    }

    const std::vector<int>& rows() const { return d_rows; }
    std::int64_t total() const { return d_total; }

    void append(int word)
    {
        enter(word);
        d_rows.push_back(word);
    }

    /// The free candidate from `first` up to `last` that adds the fewest cycles in place
    /// of `row`, and the change in the total; the candidate is -1 if there is none. A
    /// `row` past the end is a new one.
    std::pair<int, std::int64_t> best_for(std::size_t row, int first, int last) const
    {
        const int old = row < d_rows.size() ? d_rows[row] : -1;
        int best = -1;
        std::int64_t fewest = std::numeric_limits<std::int64_t>::max() / 2;
        for (int word = first; word < last; ++word) {
            const std::int64_t cycles =
                d_cycles[word] - (old < 0 ? 0 : cycles_between(word, old));
            if (cycles < fewest && !d_taken[word] && keeps_rank(row, word)) {
                fewest = cycles;
                best = word;
            }
        }
        return { best,
                 fewest - (old < 0 ? 0 : d_cycles[old] - cycles_between(old, old)) };
    }

    void replace(std::size_t row, int word)
    {
        leave(d_rows[row]);
        enter(d_rows[row] = word);
        for (std::size_t other = 0; row < d_probes.size() && other < d_probes.size();
             ++other)
            if (other != row && keeps_rank(other, word))
                d_probes[other] ^= d_probes[row];
    }

private:
    int cycles_between(int a, int b) const
    {
        int shared = 0;
        for (int i = 0; i < d_stride; ++i)
            shared += count_ones(d_packed[a * d_stride + i] & d_packed[b * d_stride + i]);
        return shared * (shared - 1) / 2;
    }

    bool keeps_rank(std::size_t row, int word) const
    {
        return row >= d_probes.size() ||
               (d_probes[row] & d_candidates[word]).count() % 2 == 1;
    }

    void enter(int word)
    {
        d_total += d_cycles[word];
        d_taken.set(word);
        for (int other = 0; other < int(d_cycles.size()); ++other)
            d_cycles[other] += cycles_between(other, word);
    }

    void leave(int word)
    {
        for (int other = 0; other < int(d_cycles.size()); ++other)
            d_cycles[other] -= cycles_between(other, word);
        d_taken.reset(word);
        d_total -= d_cycles[word];
    }

    void find_probes()
    {
        const int columns = int(d_candidates.front().size()), rank = int(d_rows.size());
        row_basis echelon(columns);
        for (int row = 0; row < rank; ++row) {
            bit_vector recorded = d_candidates[d_rows[row]];
            recorded.resize(columns + rank);
            echelon.insert(recorded.set(columns + row));
        }
        echelon.back_substitute();
        d_probes.assign(rank, bit_vector(columns));
        for (int c = 0; c < columns; ++c)
            if (echelon.is_pivot(c))
                for_each_one(echelon.row_of(c) >> columns,
                             [&](int row) { d_probes[row].set(c); });
    }

    const std::vector<bit_vector>& d_candidates;
    int d_stride;
    std::vector<std::uint64_t> d_packed;
    std::vector<std::int64_t> d_cycles;
    bit_vector d_taken;
    std::vector<int> d_rows;
    /// Probe i has an odd overlap with basis row i and an even one with all the others.
    std::vector<bit_vector> d_probes;
    std::int64_t d_total = 0;
};

/// Errors in two bits that share nearly all their checks upset very few, and trap BP. So
/// does an error in a bit with few checks. Counts these, in the currency of 4-cycles.
class trap_penalty
{
public:
    explicit trap_penalty(int columns)
        : d_size(columns + 1), d_upset(std::size_t(d_size) * d_size)
    {
    }

    std::int64_t total() const { return d_total; }

    /// Counts a row in (+1) or out (-1).
    void count(const bit_vector& row, int sign)
    {
        // The extra last column is in no row, so pairs with it stand for single bits.
        std::vector<int> outside = ones_of(~row);
        outside.push_back(d_size - 1);
        for_each_one(row, [&](int a) {
            for (const int b : outside) {
                int& upset = d_upset[std::min(a, b) * d_size + std::max(a, b)];
                d_total += cost(upset + sign) - cost(upset);
                upset += sign;
            }
        });
    }

private:
    static int cost(int upset) { return upset <= 5 ? 1024 >> 2 * upset : 0; }

    int d_size;
    std::vector<int> d_upset; ///< for each pair of bits, the checks with just one of them
    std::int64_t d_total = 0;
};

} // namespace

std::vector<bit_vector> choose_checks(const std::vector<bit_vector>& candidates,
                                      const std::vector<int>& basis,
                                      int count,
                                      int effort)
{
    const int size = int(candidates.size());
    row_selection selection(candidates, basis);
    while (int(selection.rows().size()) < count)
        selection.append(selection.best_for(count, 0, size).first);
    trap_penalty traps(int(candidates.front().size()));
    for (const int word : selection.rows())
        traps.count(candidates[word], +1);

    // Threshold accepting: a row gives way to its best rival unless that costs more than
    // a tolerance, which falls to nothing. Integers keep the result the same everywhere.
    const auto scan = std::int64_t(candidates.size() * candidates.front().num_blocks());
    const std::int64_t steps =
        effort *
        std::clamp<std::int64_t>(20'000'000 / scan, basis.size(), 50 * basis.size());
    seeded_random random(1);
    std::vector<int> best = selection.rows();
    std::int64_t least = selection.total() + traps.total(), typical_loss = 0;
    for (std::int64_t step = 0; step < steps; ++step) {
        // Looking at part of the candidates lets others than the very best have a turn.
        const int row = random.below(count), old = selection.rows()[row];
        const bool whole = step % 2 == 0;
        const int first = whole ? 0 : random.below(size);
        const int last = whole ? size : first + 1 + random.below(size - first);
        const auto [rival, more_cycles] = selection.best_for(row, first, last);
        if (rival < 0)
            continue;
        const std::int64_t traps_before = traps.total();
        traps.count(candidates[old], -1);
        traps.count(candidates[rival], +1);
        const std::int64_t change = more_cycles + traps.total() - traps_before;

        constexpr int memory = 64; // typical_loss is this multiple of a running mean
        if (whole)
            typical_loss += std::max<std::int64_t>(change, 0) - typical_loss / memory;
        const std::int64_t tolerance = typical_loss * (steps - step) / steps;
        if (change * memory <= std::int64_t(random.next() % (2 * tolerance + 1))) {
            selection.replace(row, rival);
        } else {
            traps.count(candidates[rival], -1);
            traps.count(candidates[old], +1);
        }
        if (selection.total() + traps.total() < least) {
            least = selection.total() + traps.total();
            best = selection.rows();
        }
    }

    std::vector<bit_vector> chosen;
    chosen.reserve(best.size());
    for (const int word : best)
        chosen.push_back(candidates[word]);
    return chosen;
}

} // namespace gr::wbp::core
