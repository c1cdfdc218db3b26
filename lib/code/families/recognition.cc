// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/families/recognition.h"

#include "code/code.h"
#include "code/elimination.h"

#include <numeric>
#include <utility>

namespace gr::wbp::core
{
namespace
{

/// On one light codeword, which rules nearly all layouts out at little cost.
bool has_first_root(const std::vector<int>& ones, const bch_layout& layout)
{
    int sum = 0;
    for (const int column : ones)
        if (const int i = column - layout.first; i >= 0 && i < layout.length)
            sum ^= layout.field->power(std::int64_t{ i } * layout.step);
    return sum == 0;
}

bool is_root(const code& of, const bch_layout& layout, int root)
{
    std::vector<int> check;
    for (int bit = 0; bit < layout.m; ++bit) {
        check.clear();
        const std::int64_t stride = std::int64_t{ root } * layout.step;
        for (int i = 0; i < layout.length; ++i)
            if ((layout.field->power(i * stride) >> bit & 1) != 0)
                check.push_back(layout.first + i);
        if (!of.is_check(check))
            return false;
    }
    return true;
}

/// Doubling a step gives the same roots, so the least of each such class will do.
bool is_first_primitive(int step, int period)
{
    const auto doubled = [period](int x) {
        return 2 * x - (2 * x < period ? 0 : period);
    };
    for (int twin = doubled(step); twin != step; twin = doubled(twin))
        if (twin < step)
            return false;
    return std::gcd(step, period) == 1;
}

/// Replaces `best` with any layout in GF(2^m) that has a larger t.
void try_field(const code& of, int m, bch_layout& best)
{
    const int columns = of.h().columns();
    const std::vector<int> light = of.codeword_of(0);
    const auto field = std::make_shared<const galois_field>(m);
    for (const auto& [first, length] :
         { std::pair(0, columns), { 0, columns - 1 }, { 1, columns - 1 } })
        for (bch_layout tried{ m, 1, first, length, 0, field };
             length <= tried.period() && tried.step < tried.period();
             ++tried.step) {
            if (!is_first_primitive(tried.step, tried.period()) ||
                !has_first_root(light, tried))
                continue;
            for (tried.t = 0;
                 2 * tried.t + 1 < length && is_root(of, tried, 2 * tried.t + 1);)
                ++tried.t;
            if (tried.t > best.t)
                best = tried;
            // Such roots account for every check.
            if (best.m * best.t == columns - of.k() && columns > lengths::longest_short)
                return;
        }
}

/// Whether the code, but for any CRC, is RM(order, m), with column v standing for
/// points[v].
bool is_reed_muller(const code& of, const std::vector<int>& points, int order, int m)
{
    int dimension = 0;
    for (int monomial = 0; monomial < 1 << m; ++monomial)
        dimension += count_ones(monomial) <= order ? 1 : 0;
    if (dimension != of.k() + int(of.definition().crc_checks.size()))
        return false;
    for (int monomial = 0; monomial < 1 << m; ++monomial) {
        if (count_ones(monomial) >= m - order)
            continue;
        std::vector<int> check;
        for (int v = 0; v < 1 << m; ++v)
            if ((points[v] & monomial) == monomial)
                check.push_back(v);
        if (!of.is_check(check))
            return false;
    }
    return true;
}

} // namespace

std::optional<bch_layout> find_bch_layout(const code& of)
{
    const int columns = of.h().columns();
    // Shortened codes are traced to parents this large.
    const int parent_degree =
        columns > lengths::longest_short ? galois_field::largest_degree : 8;
    bch_layout best;
    for (int m = 2; m <= galois_field::largest_degree; ++m)
        if ((m <= parent_degree || (1 << m) <= 2 * columns) && (1 << m) >= columns)
            try_field(of, m, best);
    return best.t > 0 ? std::optional(best) : std::nullopt;
}

std::optional<reed_muller_layout> find_reed_muller_layout(const code& of)
{
    const int m = exact_log2(of.h().columns());
    if (m < 2 || of.h().columns() > limits::osd_columns)
        return {};
    const std::vector<int> named = reed_muller_points(m);
    for (const auto& points :
         { named, { named.rbegin(), named.rend() }, all_but(1 << m) })
        for (int order = 0; order < m - 1; ++order)
            if (is_reed_muller(of, points, order, m))
                return reed_muller_layout{ points, order };
    return {};
}

} // namespace gr::wbp::core
