// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>

/// The facts of FT8, from Franke, Somerville and Taylor, "The FT4 and FT8 Communication
/// Protocols", QEX, July/August 2020.
namespace gr::wbp::core::ft8
{

constexpr int message_bits = 77, codeword_bits = 174;
constexpr int tone_count = 8, bits_per_symbol = 3, symbol_count = 79;
constexpr double tone_spacing_hz = 6.25, symbol_seconds = 0.16;
constexpr double slot_seconds = 15;
/// When a punctual station starts, within its slot.
constexpr double nominal_start_seconds = 0.5;
/// The bandwidth in which the SNR is quoted.
constexpr double snr_bandwidth_hz = 2500;

/// The tone for each value of three bits.
constexpr std::array<int, tone_count> gray_map = { 0, 1, 3, 2, 5, 6, 4, 7 };

/// The Costas array is sent three times, 36 symbols apart.
constexpr std::array<int, 7> costas = { 3, 1, 4, 0, 6, 5, 2 };
constexpr int costas_length = 7, costas_count = 3, costas_period = 36;

using payload = std::array<std::uint8_t, message_bits>;
using codeword = std::array<std::uint8_t, codeword_bits>;

constexpr int unknown_tone = -1;
using tone_sequence = std::array<int, symbol_count>;

/// The tones that every signal has.
constexpr tone_sequence sync_tones = [] {
    tone_sequence tones{};
    for (int k = 0; k < symbol_count; ++k)
        tones[k] =
            k % costas_period < costas_length ? costas[k % costas_period] : unknown_tone;
    return tones;
}();

/// The tones that every plain CQ has. Its first 27 bits are 26 zeros and a one.
constexpr tone_sequence cq_tones = [] {
    tone_sequence tones = sync_tones;
    for (int k = 0; k < 9; ++k)
        tones[costas_length + k] = gray_map[k == 8 ? 1 : 0];
    return tones;
}();

inline tone_sequence tones_of(const codeword& word)
{
    tone_sequence tones = sync_tones;
    const std::uint8_t* bits = word.data();
    for (int& tone : tones)
        if (tone == unknown_tone) {
            tone = gray_map[4 * bits[0] + 2 * bits[1] + bits[2]];
            bits += bits_per_symbol;
        }
    return tones;
}

} // namespace gr::wbp::core::ft8
