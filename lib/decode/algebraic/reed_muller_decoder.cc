// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/algebraic/algebraic.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::wbp::core
{
namespace
{

/// Splits each word into (u, u + v), and decodes v and then u (Schnabl and Bossert,
/// 1995).
class reed_muller_decoder final : public algebraic_decoder
{
public:
    reed_muller_decoder(const reed_muller_layout& layout, const syndrome_test& checks)
        : d_checks(checks),
          d_points(layout.points),
          d_order(layout.order),
          d_soft(2 * d_points.size()),
          d_signs(d_points.size())
    {
    }

    bool decode(const float* soft, std::uint64_t* word) override
    {
        const int n = int(d_points.size());
        for (int v = 0; v < n; ++v)
            d_soft[d_points[v]] = soft[v];
        split(d_soft.data(), n, d_order, d_signs.data());
        std::fill_n(word, words_for(n), 0);
        for (int v = 0; v < n; ++v)
            word[v / 64] |= std::uint64_t(d_signs[d_points[v]] < 0) << v % 64;
        return d_checks.is_codeword(word);
    }

private:
    /// The room after the n soft values is for the halves.
    static void split(float* soft, int n, int order, float* signs)
    {
        if (order < 0 || n == 1) {
            std::fill_n(signs, n, order >= 0 && *soft < 0 ? -1.0F : 1.0F);
            return;
        }
        const int half = n / 2;
        float *const part = soft + n, *const v = signs + half;
        for (int i = 0; i < half; ++i)
            part[i] = std::copysign(std::min(std::abs(soft[i]), std::abs(soft[half + i])),
                                    soft[i] * soft[half + i]);
        split(part, half, order - 1, v);
        for (int i = 0; i < half; ++i)
            part[i] = soft[i] + v[i] * soft[half + i];
        split(part, half, order, signs);
        for (int i = 0; i < half; ++i)
            v[i] *= signs[i];
    }

    const syndrome_test& d_checks;
    const std::vector<int>& d_points;
    int d_order;
    std::vector<float> d_soft, d_signs;
};

} // namespace

std::unique_ptr<algebraic_decoder>
make_reed_muller_decoder(const reed_muller_layout& layout, const syndrome_test& checks)
{
    return std::make_unique<reed_muller_decoder>(layout, checks);
}

} // namespace gr::wbp::core
