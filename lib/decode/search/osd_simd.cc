// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/osd.h"

#include <algorithm>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decode/search/osd_simd.cc"
#include <hwy/foreach_target.h>

#include "decode/search/osd_basis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Tries one flip of the basis, then two, and so on, least reliable bits first. A word's
/// cost is the sum of the reliabilities that it contradicts; the likeliest costs least.
template <int Words>
class osd_search final : public osd_kernel
{
public:
    osd_search(const code& decoded, const osd_limits& limits)
        : d_limits(limits),
          d_basis(decoded),
          d_columns(decoded.h().columns()),
          d_k(decoded.k()),
          d_rank(d_columns - d_k),
          d_order(std::min(limits.order, d_k)),
          d_flip_cost(d_k),
          d_cheapest_flips(d_order + 1),
          d_row_cost(d_rank),
          d_cheapest_strong(d_rank + 1),
          d_strong_rows(words()),
          d_rows(std::size_t(words()) * (d_order + 1)),
          d_best_rows(words()),
          d_flips(d_order),
          d_best_flips(d_order)
    {
    }

    bool decode(const float* soft, std::uint64_t* word, bool has_rival) override
    {
        d_basis.solve(soft);
        tabulate_costs(soft);
        // The margin keeps the rival from losing to itself, summed in another order.
        d_best_cost = has_rival ? cost_of(word, soft) * (1 - 1e-5F)
                                : std::numeric_limits<float>::infinity();
        d_best_count = -1;
        // Infinite LLRs all tie, which leaves nothing to prune by: try single flips only.
        const bool saturated = d_flip_cost[d_k / 2] >= soft_limit;
        d_patterns_left = saturated ? std::min<std::int64_t>(d_k, d_limits.patterns)
                                    : d_limits.patterns;

        d_count = 0;
        consider(d_basis.syndrome.data(), 0);
        for (d_count = 1; d_count <= d_order && in_reach(d_cheapest_flips[d_count]);
             ++d_count)
            extend(d_count, d_k, d_basis.syndrome.data(), 0);

        if (d_best_count < 0)
            return false;
        write_best(soft, word);
        return true;
    }

private:
    int words() const { return d_basis.words(); }

    bool in_reach(float flips_cost) const
    {
        return flips_cost < d_limits.reach * d_best_cost && d_patterns_left > 0;
    }

    void tabulate_costs(const float* soft)
    {
        for (int i = 0; i < d_k; ++i)
            d_flip_cost[i] = std::abs(soft[d_basis.basis_bits[i]]);
        for (int i = 0; i < d_order; ++i)
            d_cheapest_flips[i + 1] = d_cheapest_flips[i] + d_flip_cost[i];
        for (int row = 0; row < d_rank; ++row)
            d_row_cost[row] = std::abs(soft[d_basis.solved_bits[row]]);

        // Counting flips among the more reliable rows bounds a cost from below, cheaply.
        std::fill(d_strong_rows.begin(), d_strong_rows.end(), 0);
        float sum = 0;
        for (int i = d_rank / 3, count = 1; i < d_rank; ++i, ++count) {
            const int row = d_basis.solved_order[i];
            flip_bit(d_strong_rows.data(), row);
            d_cheapest_strong[count] = sum += d_row_cost[row];
        }
    }

    float cost_of(const std::uint64_t* word, const float* soft) const
    {
        float cost = 0;
        for (int w = 0; w < words_for(d_columns); ++w, soft += 64)
            for (auto left = word[w] ^ hard_decisions(soft); left != 0; left &= left - 1)
                cost += std::abs(soft[__builtin_ctzll(left)]);
        return cost;
    }

    /// Adds `flips` more flips, all of basis bits below `end`, in every way within reach.
    void extend(int flips, int end, const std::uint64_t* rows, float cost)
    {
        if (flips == 1)
            return finish(end, rows, cost);
        for (int i = flips - 1; i < end; ++i) {
            if (!in_reach(cost + d_flip_cost[i] + d_cheapest_flips[flips - 1]))
                break;
            extend(flips - 1, i, flip(flips, i, rows), cost + d_flip_cost[i]);
        }
    }

    HWY_INLINE void finish(int end, const std::uint64_t* rows, float cost)
    {
        const std::uint64_t* effects = d_basis.effects.data();
        const std::uint64_t* strong_rows = d_strong_rows.data();
        const float* flip_cost = d_flip_cost.data();
        const float* cheapest_strong = d_cheapest_strong.data();
        end = int(std::min<std::int64_t>(end, d_patterns_left));
        const float reach = d_limits.reach * d_best_cost - cost;
        float slack = d_best_cost - cost;
        int i = 0;
        for (; i < end && flip_cost[i] < reach; ++i) {
            int strong = 0;
            for (int w = 0; w < words(); ++w)
                strong += __builtin_popcountll((rows[w] ^ effects[i * words() + w]) &
                                               strong_rows[w]);
            if (HWY_UNLIKELY(flip_cost[i] + cheapest_strong[strong] < slack)) {
                consider(flip(1, i, rows), cost + flip_cost[i]);
                slack = d_best_cost - cost;
            }
        }
        d_patterns_left -= std::max(i, 1);
    }

    HWY_INLINE const std::uint64_t* flip(int level, int i, const std::uint64_t* rows)
    {
        d_flips[level - 1] = i;
        std::uint64_t* flipped = &d_rows[level * words()];
        for (int w = 0; w < words(); ++w)
            flipped[w] = rows[w] ^ d_basis.effects[i * words() + w];
        return flipped;
    }

    void consider(const std::uint64_t* rows, float cost)
    {
        for (int w = 0; w < words(); ++w)
            for (std::uint64_t left = rows[w]; left != 0; left &= left - 1)
                cost += d_row_cost[64 * w + __builtin_ctzll(left)];
        if (cost >= d_best_cost)
            return;
        d_best_cost = cost;
        d_best_count = d_count;
        std::copy_n(rows, words(), d_best_rows.begin());
        std::copy_n(d_flips.begin(), d_count, d_best_flips.begin());
    }

    void write_best(const float* soft, std::uint64_t* word) const
    {
        for (int w = 0; w < words_for(d_columns); ++w)
            word[w] = hard_decisions(soft + 64 * w);
        for (int i = 0; i < d_best_count; ++i)
            flip_bit(word, d_basis.basis_bits[d_best_flips[i]]);
        for (int w = 0; w < words(); ++w)
            for (std::uint64_t left = d_best_rows[w]; left != 0; left &= left - 1)
                flip_bit(word, d_basis.solved_bits[64 * w + __builtin_ctzll(left)]);
    }

    osd_limits d_limits;
    osd_basis<Words> d_basis;
    int d_columns, d_k, d_rank, d_order;
    std::vector<float> d_flip_cost, d_cheapest_flips, d_row_cost, d_cheapest_strong;
    std::vector<std::uint64_t> d_strong_rows, d_rows, d_best_rows;
    std::vector<int> d_flips, d_best_flips;
    int d_count = 0, d_best_count = 0;
    float d_best_cost = 0;
    std::int64_t d_patterns_left = 0;
};

std::unique_ptr<osd_kernel> make_target_osd(const code& decoded, const osd_limits& limits)
{
    if (decoded.independent_rows().size() <= 64)
        return std::make_unique<osd_search<1>>(decoded, limits);
    return std::make_unique<osd_search<0>>(decoded, limits);
}

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::wbp::core
{

HWY_EXPORT(make_target_osd);

std::unique_ptr<osd_kernel> make_osd_kernel(const code& decoded, const osd_limits& limits)
{
    return HWY_DYNAMIC_DISPATCH(make_target_osd)(decoded, limits);
}

} // namespace gr::wbp::core
#endif
