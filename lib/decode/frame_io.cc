// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/frame_io.h"

#include "decode/frame_math.h"

#include <array>
#include <cstring>
#include <utility>

namespace gr::wbp::core
{
namespace
{

constexpr auto unpacked_bytes = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (int byte = 0; byte < 256; ++byte)
        for (int bit = 0; bit < 8; ++bit)
            table[byte][bit] = (byte >> bit) & 1;
    return table;
}();

void unpack(std::uint64_t packed, int length, std::uint8_t* bits)
{
    if (length < 8) {
        for (int i = 0; i < length; ++i)
            bits[i] = (packed >> i) & 1;
        return;
    }
    for (int i = 0; i < length - 8; i += 8)
        std::memcpy(bits + i, &unpacked_bytes[(packed >> i) & 0xFF], 8);
    std::memcpy(bits + length - 8, &unpacked_bytes[(packed >> (length - 8)) & 0xFF], 8);
}

} // namespace

frame_io::frame_io(const code& decoded, input_map map, const decoder_options& options)
    : d_code(decoded),
      d_map(std::move(map)),
      d_scale(padded_size(decoded.h().columns())),
      d_mapped(d_map.empty() ? 0 : d_scale.size()),
      d_staged(d_scale.size()),
      d_output_mask(words_for(decoded.h().columns()))
{
    const bool message = options.output == output_kind::message;
    const std::vector<std::uint8_t>& mask = decoded.definition().mask;
    for (int i = 0; i < decoded.n(); ++i) {
        const int v = decoded.sent_columns()[i];
        const bool masked = !mask.empty() && mask[i] != 0;
        d_scale[v] = masked == options.positive_is_one ? bits_per_nat : -bits_per_nat;
        if (masked && !message)
            flip_bit(d_output_mask.data(), v);
    }
    if (message && !decoded.systematic()) {
        const std::size_t words = d_output_mask.size();
        d_message_sums.resize(decoded.k() * words);
        for (int i = 0; i < decoded.k(); ++i)
            for (const int v : decoded.definition().message_sums[i])
                flip_bit(&d_message_sums[i * words], v);
        return;
    }
    for (const int v : message ? decoded.info_positions() : decoded.sent_columns()) {
        if (!d_runs.empty() && v % 64 != 0 &&
            v == d_runs.back().first + d_runs.back().length)
            ++d_runs.back().length;
        else
            d_runs.push_back({ v, 1 });
    }
}

void frame_io::read(const float* llr,
                    std::size_t available,
                    float* soft,
                    std::uint64_t* word)
{
    if (!d_map.empty()) {
        d_map.apply(llr, d_code.n(), d_mapped.data());
        llr = d_mapped.data();
        available = d_mapped.size();
    }
    // The padding's scale is 0, so it may come from the next frame, where there is one.
    if (!d_code.definition().punctured.empty()) {
        for (const int v : d_code.sent_columns())
            d_staged[v] = *llr++;
        llr = d_staged.data();
    } else if (available < d_scale.size()) {
        std::memcpy(d_staged.data(), llr, d_code.n() * sizeof(float));
        llr = d_staged.data();
    }
    read_frame(llr, d_scale.data(), static_cast<int>(d_scale.size()), soft, word);
}

void frame_io::write_bits(const std::uint64_t* word, std::uint8_t* bits) const
{
    for (auto columns = d_message_sums.begin(); columns != d_message_sums.end();) {
        std::uint64_t terms = 0;
        for (std::size_t i = 0; i < d_output_mask.size(); ++i)
            terms ^= word[i] & *columns++;
        *bits++ = __builtin_parityll(terms);
    }
    for (const column_run run : d_runs) {
        const unsigned first = run.first;
        unpack((word[first / 64] ^ d_output_mask[first / 64]) >> (first % 64),
               run.length,
               bits);
        bits += run.length;
    }
}

void frame_io::write_llr(const float* soft, float* llr) const
{
    // Adding 0 turns -0, which a frame's neighbours could have left behind, into +0.
    for (const int v : d_code.sent_columns())
        *llr++ = soft[v] * d_scale[v] * (1 / (bits_per_nat * bits_per_nat)) + 0.0F;
}

} // namespace gr::wbp::core
