// SPDX-License-Identifier: GPL-3.0-or-later
// The sections are those of 3GPP TS 38.212.
#include "code/elimination.h"
#include "code/probe.h"
#include "code/standards/tables.h"
#include "support/error.h"

#include <algorithm>
#include <array>

namespace gr::wbp::core
{
namespace
{

/// 5.3.1 and 5.4.1, with the uplink's settings from 6.3.1. `d_coded` counts the CRC.
class polar_encoder
{
public:
    polar_encoder(int n, int k)
        : d_n(n), d_crc(k < 20 ? 6 : 11), d_coded(k + d_crc), d_size(transform_size())
    {
        choose_inputs(k < 20 ? 3 : 0);
    }

    std::vector<std::uint8_t> operator()(std::vector<std::uint8_t> message) const
    {
        append_crc(message);
        std::vector<std::uint8_t> word(d_size), sent;
        std::array<std::uint8_t, 5> sums{};
        auto next = message.begin();
        for (const int i : d_inputs)
            if (d_is_parity[i])
                word[i] = sums[i % 5];
            else
                sums[i % 5] ^= word[i] = *next++;
        for (int half = 1; half < d_size; half *= 2)
            for (int i = 0; i < d_size; ++i)
                word[i] ^= (i & half) == 0 ? word[i + half] : 0;

        // 5.4.1.3: into a triangle by rows, and out by columns.
        int side = 0;
        while (side * (side + 1) / 2 < d_n)
            ++side;
        const int skipped = is_punctured() ? d_size - d_n : 0;
        for (int column = 0; column < side; ++column)
            for (int row = 0, i = column; row < side - column && i < d_n;
                 i += side - row++)
                sent.push_back(word[interleaved((skipped + i) % d_size)]);
        return sent;
    }

private:
    int transform_size() const
    {
        int size = 32;
        while (size < 1024 && size < 8 * d_coded &&
               (16 * d_coded < 9 * d_n ? size + size / 8 : size) < d_n)
            size *= 2;
        return size;
    }

    bool is_punctured() const { return d_n < d_size && 16 * d_coded <= 7 * d_n; }

    /// 5.4.1.1
    int interleaved(int place) const
    {
        constexpr int blocks[] = { 0,  1,  2,  4,  3,  5,  6,  7,  8,  16, 9,
                                   17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22,
                                   15, 23, 24, 25, 26, 28, 27, 29, 30, 31 };
        const int length = d_size / 32;
        return blocks[place / length] * length + place % length;
    }

    /// 5.4.1.1 and 5.3.1.2
    void choose_inputs(int parity_bits)
    {
        bit_vector frozen(1024);
        frozen.set().reset(0, d_size);
        for (int i = 0; i < d_size - d_n; ++i)
            frozen.set(interleaved(is_punctured() ? i : d_n + i));
        if (is_punctured())
            frozen.set(0,
                       4 * d_n >= 3 * d_size ? (3 * d_size - 2 * d_n + 3) / 4
                                             : (9 * d_size - 4 * d_n + 15) / 16,
                       true);
        const std::vector<int> sequence = parse_table(nr_polar_sequence)[0][0];
        for (auto i = sequence.rbegin(); int(d_inputs.size()) < d_coded + parity_bits;
             ++i)
            if (!frozen[*i])
                d_inputs.push_back(*i);

        d_is_parity.resize(d_size);
        if (parity_bits > 0 && d_n - d_coded + 3 > 192) {
            --parity_bits;
            d_is_parity.set(*std::min_element(
                d_inputs.begin(), d_inputs.begin() + d_coded, [](int a, int b) {
                    return count_ones(a) < count_ones(b);
                }));
        }
        for (int i = 1; i <= parity_bits; ++i)
            d_is_parity.set(d_inputs.end()[-i]);
        std::sort(d_inputs.begin(), d_inputs.end());
    }

    /// 5.1
    void append_crc(std::vector<std::uint8_t>& message) const
    {
        const unsigned polynomial = d_crc == 6 ? 0x61 : 0xE21;
        unsigned rest = 0;
        for (const unsigned bit : message) {
            rest = rest << 1 ^ bit << d_crc;
            rest ^= rest >> d_crc != 0 ? polynomial : 0;
        }
        for (int power = d_crc - 1; power >= 0; --power)
            message.push_back(rest >> power & 1);
    }

    int d_n, d_crc, d_coded, d_size;
    std::vector<int> d_inputs; ///< of the transform that are not frozen
    bit_vector d_is_parity;
};

} // namespace

code_definition nr_polar_code(code_size size)
{
    // 6.3.1.2.1 splits a longer message, and a shorter one gets another code.
    const int k = std::clamp(size.k, 12, 1012);
    const int n = std::clamp(size.n, k + (k < 20 ? 9 : 11), k < 360 ? 8192 : 1087);
    if (n != size.n || k != size.k)
        refuse("one polar code block has no such size; the nearest is nr_polar_",
               n,
               '_',
               k,
               ". These are the uplink's codes; the downlink's is not supported");
    code_definition made = probed_code(polar_encoder(n, k), k);
    made.standard = { "", false };
    note_if_past_the_search(made);
    return made;
}

} // namespace gr::wbp::core
