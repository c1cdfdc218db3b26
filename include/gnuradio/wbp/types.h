// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::wbp
{

/// What a decoder gives for each frame: k bits, n bits (one a byte) or n floats.
enum class output_kind { message, codeword, llr };

/// The step that produced a frame's codeword.
enum class stage : std::uint8_t {
    none, ///< no codeword was found; the output is the decoder's best guess at each bit
    channel, ///< the received bits already were a codeword
    bp,      ///< belief propagation, with or without RRD
    osd      ///< the search, a kind of ordered statistics decoding
};

struct frame_report {
    bool ok = false; ///< a codeword was found, and its confidence meets the threshold
    stage decided_by = stage::none;
    int iterations = 0;     ///< of belief propagation, over all RRD stages
    int corrected_bits = 0; ///< received bits that the codeword contradicts
    /// From 0 to 1: how well the codeword explains the frame, against random bits and
    /// the other codewords that the search met.
    /// Pure noise reaches a confidence c in at most (1 - c) / c of its frames.
    float confidence = 0;
};

/// How to read a matrix file, and how the code on the air differs from the one named.
/// The file is read first. Then the code is shortened, extended, reversed, given its
/// information positions, punctured, masked and given its CRC.
struct code_options {
    bool generator = false;  ///< the file holds G, not H
    bool transposed = false; ///< the file has one row for each bit
    std::string variable;    ///< the matrix's name in a MATLAB or .npz file
    int shorten = 0;         ///< leading message bits that are zero and not sent
    bool extend = false;     ///< append an even parity bit
    bool reverse = false; ///< send the last bit first: lowest power first, message last
    std::vector<int> info_positions; ///< the bits that carry the message, from 0
    std::vector<int> puncture;       ///< the bits that are not sent, from 0
    std::string
        mask;     ///< hexadecimal, XORed onto the sent word; its last bit is the lowest
    int lift = 0; ///< the file is a table of quasi-cyclic shifts, and this is Z
    bool reduce_shifts = false; ///< take the shifts modulo Z, as 5G does
    bool nonsystematic = false; ///< the file holds G, and a message m is sent as m G
    std::vector<int> shorten_positions; ///< more message bits to shorten, from 0
    std::string crc; ///< that ends the message: a name or a polynomial, such as 0x107
};

} // namespace gr::wbp
