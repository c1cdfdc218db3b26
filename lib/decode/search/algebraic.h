// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_layout.h"

#include <cstdint>
#include <memory>

namespace gr::wbp::core
{

/// A decoder that finds the sent word whenever fewer than distance() / 2 bits are wrong.
/// With hard bits, reliability says nothing, and no search could promise that.
class algebraic_decoder
{
public:
    virtual ~algebraic_decoder() = default;

    /// Codewords differ in at least this many bits.
    virtual int distance() const = 0;

    /// Writes a codeword, or returns false.
    virtual bool decode(const float* soft, std::uint64_t* word) = 0;
};

/// These recognise the code from its matrix, and return null for any other. A BCH code
/// may be shortened, extended or reversed, and on any primitive polynomial.
std::unique_ptr<algebraic_decoder> make_bch_decoder(const code& decoded);
std::unique_ptr<algebraic_decoder> make_reed_muller_decoder(const code& decoded);

} // namespace gr::wbp::core
