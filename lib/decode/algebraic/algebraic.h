// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_layout.h"
#include "decode/syndrome.h"

#include <cstdint>
#include <memory>

namespace gr::wbp::core
{

/// A decoder that finds the sent word whenever the wrong bits are fewer than half the
/// designed distance. With hard bits, no search could promise that.
class algebraic_decoder
{
public:
    virtual ~algebraic_decoder() = default;

    /// Writes a codeword, or returns false.
    virtual bool decode(const float* soft, std::uint64_t* word) = 0;
};

/// The layout and the checks must outlive the decoder.
std::unique_ptr<algebraic_decoder>
make_bch_decoder(int columns, const bch_layout& layout, const syndrome_test& checks);
std::unique_ptr<algebraic_decoder>
make_reed_muller_decoder(const reed_muller_layout& layout, const syndrome_test& checks);

} // namespace gr::wbp::core
