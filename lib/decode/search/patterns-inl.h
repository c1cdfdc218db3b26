// SPDX-License-Identifier: GPL-3.0-or-later
#if defined(WBP_PATTERNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_PATTERNS_INL_H
#undef WBP_PATTERNS_INL_H
#else
#define WBP_PATTERNS_INL_H
#endif

#include "decode/search/basis_search.h"
#include "decode/search/syndrome_filter-inl.h"

#include <array>
#include <climits>

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Reprocesses test error patterns in rounds, from the likeliest on. A pattern's dearest
/// flip is tried for a block of columns at a time.
class pattern_search final : public basis_search
{
public:
    pattern_search(const code& decoded,
                   const systematic_form& first,
                   candidate_list& candidates)
        : d_bits(decoded),
          d_checks(first),
          d_form(d_checks.form()),
          d_filter(d_form),
          d_candidates(candidates),
          d_k(decoded.k()),
          d_rank(d_form.rank()),
          d_columns(d_k),
          d_grades(d_k + 2, out_of_reach),
          d_rows(d_rank),
          d_flip_costs(d_form.stride, HUGE_VALF),
          d_row_costs(padded_size(d_rank)),
          d_received(words_for(d_k + d_rank)),
          d_order_0(d_received.size()),
          d_word(d_received.size()),
          d_order_0_rows(words_for(d_rank)),
          d_flipped_rows(d_order_0_rows.size()),
          d_flips(d_k + 1),
          d_hits(d_k + 1)
    {
    }

    void start(const float* soft) override
    {
        d_soft = soft;
        for (std::size_t w = 0; w < d_received.size(); ++w)
            d_received[w] = hard_decisions(soft + 64 * w);
        d_checks.start(d_received.data());
        d_work =
            d_form.planes() * (d_form.stride / 16 + 4 * std::int64_t(d_received.size()));
    }

    float run(const search_pass& pass) override
    {
        d_pass = pass;
        d_bits.rank(pass);
        const int exchanges = d_checks.solve_for_weakest(d_bits);
        d_work += 100 + 5 * (d_k + d_rank) +
                  std::int64_t(exchanges) * (12 + d_form.planes() * d_form.stride / 64);
        d_work_limit = d_work + std::min(pass.work, INT64_MAX - d_work);
        arrange(pass.reliabilities);
        follow_best();
        consider(0, d_order_0_cost);
        if (pass.order < 1)
            return HUGE_VALF;

        d_filter.take_rows(d_form, syndrome_rows(), d_columns.data());
        price_syndrome();
        const std::uint32_t order_0 = syndrome_of_order_0();
        for (int first = 0; first < d_k; first += column_block) {
            d_work += block_work;
            const auto block =
                d_filter.block_after(order_0, first, 1, d_threshold - d_order_0_cost);
            consider_each(d_filter.survivors<false>(block), first, 0, d_order_0_cost);
        }
        if (pass.order < 2)
            return HUGE_VALF;

        // Each round takes the patterns of the next few grades. Narrower rounds would
        // keep to the order of likelihood better, but each scans all the blocks again.
        const int step = 1 + d_grades[d_k / 4] * 3 / 4;
        count_columns_by_grade();
        d_next = 2 * d_grades[0];
        for (d_lower = d_upper = d_next - 1; d_next <= d_reach;) {
            if (d_work >= d_work_limit || d_candidates.best_cost() <= pass.stopping_cost)
                return float((d_next > 0 ? d_next : (d_lower + d_upper) / 2)) /
                       d_bits.grades_per_cost;
            if (d_threshold < d_priced_threshold / 2)
                price_syndrome();
            d_lower = d_upper;
            // What would be a small last round joins this one.
            d_upper = d_next + step + step / 3 >= d_reach ? d_reach : d_next + step;
            d_next = out_of_reach;
            extend(order_0, 0, 0, 0, d_order_0_cost);
        }
        return HUGE_VALF;
    }

    std::int64_t work() const override { return d_work; }

private:
    /// Here and below, work is a step's time in nanoseconds, by which
    /// `scripts/figures effort` shows the time that an effort allows.
    static constexpr int out_of_reach = INT_MAX / 4, block_work = 16, scan_work = 4;
    /// A word that costs this much more than the best has under 1% of its odds.
    static constexpr float rival_margin = 7;

    /// Lists the columns and rows by reliability, and finds the word with no flips.
    void arrange(const float* reliabilities)
    {
        const int k = d_k, rank = d_rank;
        const int *const order = d_bits.order.data(), *const pivots =
                                                          d_form.pivots.data();
        const int *const solved = d_form.solved.data(), *const basis =
                                                            d_form.basis.data();
        const int* const grades = d_bits.grades.data();
        const float* const soft = d_soft;
        int *const columns = d_columns.data(), *const rows = d_rows.data();
        // The weakest bits are all solved, and the surest all in the basis.
        int place = k + rank - 1, j = k - 1;
        for (; pivots[order[place]] < 0; --place)
            columns[j--] = ~pivots[order[place]];
        for (int i = 0; j >= 0 || i < std::min(rank, syndrome_filter::rows); --place) {
            const int pivot = pivots[order[place]];
            if (pivot < 0)
                columns[j--] = ~pivot;
            else
                rows[i++] = pivot;
        }
#pragma GCC unroll 4
        for (int i = 0; i < rank; ++i)
            d_row_costs[i] = std::abs(soft[solved[i]]);
#pragma GCC unroll 2
        for (j = 0; j < k; ++j) {
            const int v = basis[columns[j]];
            d_grades[j] = grades[v];
            d_flip_costs[j] = std::abs(soft[v]);
        }

        std::copy_n(d_checks.syndrome(), d_order_0_rows.size(), d_order_0_rows.begin());
        d_order_0 = d_received;
        d_order_0_cost = d_rebate = 0;
        for (std::size_t w = 0; w < d_received.size(); ++w)
            for (auto overruled = hard_decisions(reliabilities + 64 * w) ^ d_received[w];
                 overruled != 0;
                 overruled &= overruled - 1)
                overrule(64 * int(w) + __builtin_ctzll(overruled));
    }

    /// Where the reliabilities contradict the channel, flipping a basis bit back saves
    /// cost.
    void overrule(int v)
    {
        if (d_form.pivots[v] >= 0)
            return;
        const auto sorted =
            std::partition_point(d_columns.begin(), d_columns.end(), [&](int j) {
                return d_bits.places[d_form.basis[j]] < d_bits.places[v];
            });
        float& cost = d_flip_costs[sorted - d_columns.begin()];
        d_order_0_cost += cost;
        d_rebate = std::max(d_rebate, cost);
        cost = -cost;
        flip_bit(d_order_0.data(), v);
        for (int w = 0; w < int(d_order_0_rows.size()); ++w)
            d_order_0_rows[w] ^= d_form.column_word(*sorted, w);
    }

    void count_columns_by_grade()
    {
        d_columns_below.fill(0);
        for (int j = 0; j < d_k; ++j)
            d_columns_below[d_grades[j] + 1] = std::uint16_t(j + 1);
        unsigned most = 0;
#pragma GCC unroll 4
        for (int grade = d_grades[0]; grade <= ranking::top_grade; ++grade) {
            most = std::max<unsigned>(most, d_columns_below[grade + 1]);
            d_columns_below[grade + 1] = std::uint16_t(most);
        }
    }

    /// Null where the partial syndrome is all the rows.
    const int* syndrome_rows() const
    {
        return d_rank > syndrome_filter::rows ? d_rows.data() : nullptr;
    }

    std::uint32_t syndrome_of_order_0() const
    {
        if (syndrome_rows() == nullptr)
            return d_order_0_rows[0];
        std::uint32_t flipped = 0;
        for (int i = 0; i < syndrome_filter::rows; ++i)
            flipped |= std::uint32_t(bit_of(d_order_0_rows.data(), syndrome_rows()[i]))
                       << i;
        return flipped;
    }

    void price_syndrome()
    {
        d_priced_threshold = d_threshold;
        if (syndrome_rows() == nullptr)
            return d_filter.take_costs(
                d_row_costs.data(), d_flip_costs.data(), d_rebate, d_threshold);
        HWY_ALIGN float costs[syndrome_filter::rows];
        for (int i = 0; i < syndrome_filter::rows; ++i)
            costs[i] = d_row_costs[syndrome_rows()[i]];
        const float in_syndrome = sum_of(costs, syndrome_filter::rows);
        const float outside =
            sum_of(d_row_costs.data(), int(d_row_costs.size())) - in_syndrome;
        const floats weight =
            splat(1 + d_pass.extrapolation * outside / (in_syndrome + 1e-3F));
        for (int i = 0; i < syndrome_filter::rows; i += float_lanes)
            store(hn::Mul(load(costs + i), weight), costs + i);
        d_filter.take_costs(costs, d_flip_costs.data(), d_rebate, d_threshold);
    }

    void follow_best()
    {
        const float best = d_candidates.best_cost();
        d_threshold = std::clamp(d_pass.plausible_cost, best, best + rival_margin);
        const float grades =
            d_pass.reach * std::min(best, d_pass.wanted_cost) * d_bits.grades_per_cost;
        // Nothing can beat a word that costs nothing.
        d_reach = grades > 0 ? int(std::min<float>(grades, 1e6)) : -1;
        d_upper = std::min(d_upper, d_reach);
    }

    /// A round that is cut short has no next grade.
    bool out_of_work()
    {
        if (d_work >= d_work_limit)
            d_next = 0;
        return d_work >= d_work_limit;
    }

    bool in_round(int grade)
    {
        if (grade > d_upper)
            d_next = std::min(d_next, grade);
        return grade <= d_upper;
    }

    /// Tries this round's patterns that add two or more flips, from column `from` on, to
    /// the first `flips` of d_flips. Those give the partial syndrome `flipped`.
    void extend(std::uint32_t flipped, int flips, int from, int grade, float cost)
    {
        const int* const grades = d_grades.data();
        for (int first = (from + 1) / column_block * column_block;
             first < d_k &&
             in_round(grade + grades[from] + grades[std::max(first, from)]);
             first += column_block)
            add_pairs(flipped, flips, from, first, grade, cost);
        for (int i = from; flips + 3 <= d_pass.order && d_next > 0 &&
                           in_round(grade + grades[i] + 2 * grades[i + 1]);
             ++i) {
            d_flips[flips] = i;
            extend(flipped ^ d_filter.column(i),
                   flips + 1,
                   i + 1,
                   grade + grades[i],
                   cost + d_flip_costs[i]);
        }
    }

    /// The pairs of a column from `from` on and a later one in the block at `first`.
    HWY_INLINE void add_pairs(
        std::uint32_t flipped, int flips, int from, int first, int grade, float cost)
    {
        // A pair's grade is at least twice its first column's, and that plus the block's.
        const int block_grade = d_grades[first],
                  end = std::min(first + column_block, d_k) - 1;
        const auto partners_up_to = [&](int total) {
            const int most = std::min(total - grade - block_grade, (total - grade) / 2);
            return std::clamp<int>(
                d_columns_below[std::clamp(most + 1, 0, ranking::top_grade + 1)],
                from,
                end);
        };
        const int start = partners_up_to(d_lower), stop = partners_up_to(d_upper);
        if (stop < end)
            d_next = std::min(
                d_next, grade + d_grades[stop] + std::max(d_grades[stop], block_grade));
        ++d_work;
        if (start >= stop || out_of_work())
            return;
        d_work += block_work + scan_work * (stop - start);

        const auto block = d_filter.block_after(flipped, first, 2, d_threshold - cost);
        // Hits wait, so that this loop has no call.
        hit* last = d_hits.data();
        for (int i = start; i < stop; ++i) {
            const std::uint32_t columns = d_filter.survivors<true>(block, i);
            if (HWY_UNLIKELY(columns != 0))
                *last++ = { i, columns };
        }
        for (const hit* each = d_hits.data(); each != last && !out_of_work(); ++each) {
            d_flips[flips] = each->partner;
            const int earlier = std::max(each->partner + 1 - first, 0);
            consider_each(each->columns >> earlier << earlier,
                          first,
                          flips + 1,
                          cost + d_flip_costs[each->partner]);
        }
    }

    HWY_INLINE void consider_each(std::uint32_t columns, int first, int flips, float cost)
    {
        for (; columns != 0; columns &= columns - 1) {
            d_flips[flips] = first + __builtin_ctz(columns);
            consider(flips + 1, cost + d_flip_costs[d_flips[flips]]);
        }
    }

    template <class Visit>
    HWY_INLINE void for_each_flipped_bit(int flips, const Visit& visit) const
    {
        for (int i = 0; i < flips; ++i)
            visit(d_form.basis[d_columns[d_flips[i]]]);
        for (std::size_t w = 0; w < d_flipped_rows.size(); ++w)
            for (std::uint64_t left = d_flipped_rows[w]; left != 0; left &= left - 1)
                visit(d_form.solved[64 * w + __builtin_ctzll(left)]);
    }

    /// Scores the word with the first `flips` of d_flips, which cost `cost` in the basis.
    HWY_NOINLINE void consider(int flips, float cost)
    {
        d_work += 15 * std::int64_t(d_order_0_rows.size());
        for (int w = 0; w < int(d_order_0_rows.size()); ++w) {
            std::uint64_t rows = d_order_0_rows[w];
            for (int i = 0; i < flips; ++i)
                rows ^= d_form.column_word(d_columns[d_flips[i]], w);
            d_flipped_rows[w] = rows;
        }
        cost += sum_where(d_flipped_rows.data(), d_row_costs.data(), d_rank);
        if (!(cost < d_threshold))
            return;

        d_work += d_rank;
        if (d_word.size() == 1) { // A word in a register is much quicker to build.
            std::uint64_t word = d_order_0[0];
            for_each_flipped_bit(flips, [&](int v) { word ^= std::uint64_t{ 1 } << v; });
            d_word[0] = word;
        } else {
            d_word = d_order_0;
            for_each_flipped_bit(flips, [&](int v) { flip_bit(d_word.data(), v); });
        }
        if (d_candidates.offer(d_word.data(), std::max(cost, 0.0F)))
            follow_best();
    }

    ranking d_bits;
    solved_checks d_checks;
    const reduced_checks& d_form;
    syndrome_filter d_filter;
    candidate_list& d_candidates;
    int d_k, d_rank;
    const float* d_soft = nullptr;
    search_pass d_pass;
    std::int64_t d_work = 0, d_work_limit = 0;

    std::vector<int> d_columns, d_grades; ///< least reliable first
    std::vector<int> d_rows;              ///< the most reliable, from the top
    aligned_vector<float> d_flip_costs;   ///< in the order of d_columns
    aligned_vector<float> d_row_costs;
    std::array<std::uint16_t, ranking::top_grade + 2> d_columns_below{}; ///< each grade

    // The candidate of order 0 has the reliabilities' decisions in the basis, and the
    // received ones elsewhere until its rows are flipped.
    std::vector<std::uint64_t> d_received, d_order_0, d_word, d_order_0_rows,
        d_flipped_rows;
    float d_order_0_cost = 0, d_rebate = 0;

    struct hit {
        int partner;
        std::uint32_t columns;
    };
    std::vector<int> d_flips;
    std::vector<hit> d_hits;
    float d_threshold = 0, d_priced_threshold = 0;
    int d_lower = 0, d_upper = 0, d_next = 0, d_reach = 0; ///< in grades
};

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
