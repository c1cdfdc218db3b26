// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/algebraic/algebraic.h"

#include <algorithm>
#include <vector>

namespace gr::wbp::core
{
namespace
{

/// Berlekamp and Massey's algorithm, and Chien's search.
class bch_decoder final : public algebraic_decoder
{
public:
    bch_decoder(int columns, const bch_layout& layout, const syndrome_test& checks)
        : d_layout(layout),
          d_field(*layout.field),
          d_checks(checks),
          d_columns(columns),
          d_syndromes(2 * layout.t + 1),
          d_locator(2 * layout.t + 2),
          d_previous(d_locator.size()),
          d_saved(d_locator.size())
    {
    }

    bool decode(const float* soft, std::uint64_t* word) override
    {
        std::fill_n(word, words_for(d_columns), 0);
        for (int v = 0; v < d_columns; ++v)
            word[v / 64] |= std::uint64_t(soft[v] < 0) << v % 64;
        find_syndromes(word);
        const int errors = find_locator();
        if (errors > d_layout.t)
            return false;
        flip_errors(errors, word);
        if (d_layout.length < d_columns && !d_checks.is_codeword(word))
            flip_bit(word, d_layout.first == 0 ? d_columns - 1 : 0);
        return d_checks.is_codeword(word);
    }

private:
    int times(int a, int b) const
    {
        return a == 0 || b == 0 ? 0 : d_field.power(d_field.log(a) + d_field.log(b));
    }

    void find_syndromes(const std::uint64_t* word)
    {
        std::fill(d_syndromes.begin(), d_syndromes.end(), 0);
        const int last = 2 * d_layout.t;
        for (int i = 0; i < d_layout.length; ++i) {
            if (!bit_of(word, d_layout.first + i))
                continue;
            const std::int64_t place = std::int64_t{ i } * d_layout.step;
            for (int root = 1; root < last; root += 2)
                d_syndromes[root] ^= d_field.power(root * place);
        }
        for (int root = 2; root <= last; root += 2)
            d_syndromes[root] = times(d_syndromes[root / 2], d_syndromes[root / 2]);
    }

    /// Returns the number of errors. For a binary word, every second step has no effect.
    int find_locator()
    {
        std::fill(d_locator.begin(), d_locator.end(), 0);
        d_locator[0] = 1;
        d_previous = d_locator;
        int errors = 0, shift = 1, previous_miss = 1;
        for (int done = 0; done < 2 * d_layout.t; done += 2, shift += 2) {
            int miss = 0;
            for (int i = 0; i <= errors; ++i)
                miss ^= times(d_locator[i], d_syndromes[done + 1 - i]);
            if (miss == 0)
                continue;
            d_saved = d_locator;
            const int factor = times(
                miss, d_field.power(d_layout.period() - d_field.log(previous_miss)));
            for (int i = shift; i <= done + 1; ++i)
                d_locator[i] ^= times(factor, d_previous[i - shift]);
            if (2 * errors <= done) {
                errors = done + 1 - errors;
                d_previous.swap(d_saved);
                previous_miss = miss;
                shift = 0;
            }
        }
        return errors;
    }

    void flip_errors(int errors, std::uint64_t* word) const
    {
        for (int i = 0; i < d_layout.length; ++i) {
            const std::int64_t place = std::int64_t{ i } * d_layout.step;
            int sum = 0;
            // Unlike the steps of Horner's rule, these terms need not wait for each
            // other.
            for (int degree = 0; degree <= errors; ++degree)
                if (const int factor = d_locator[degree]; factor != 0)
                    sum ^= d_field.power(d_field.log(factor) + (errors - degree) * place);
            if (sum == 0)
                flip_bit(word, d_layout.first + i);
        }
    }

    const bch_layout& d_layout;
    const galois_field& d_field;
    const syndrome_test& d_checks;
    int d_columns;
    std::vector<int> d_syndromes, d_locator, d_previous, d_saved;
};

} // namespace

std::unique_ptr<algebraic_decoder>
make_bch_decoder(int columns, const bch_layout& layout, const syndrome_test& checks)
{
    return std::make_unique<bch_decoder>(columns, layout, checks);
}

} // namespace gr::wbp::core
