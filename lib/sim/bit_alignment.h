// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>

namespace gr::wbp::core
{

/// The bits compared to find a delay, or to notice that it has changed.
constexpr int alignment_window = 256;

/// The bits by which `decoded` lags `sent`, if some delay makes three quarters of a
/// window agree. Both hold alignment_window + max_delay bits, one a byte.
std::optional<int>
find_delay(const std::uint8_t* sent, const std::uint8_t* decoded, int max_delay);

/// Predicts the bits of a Galois shift register from some that were received.
class prbs_follower
{
public:
    /// `mask` has a bit for each tap, and its highest is bit `degree` - 1.
    prbs_follower(int degree, std::uint32_t mask);

    /// Returns a degree that the constructor takes, and refuses any other.
    static int checked_degree(int degree);

    /// Takes a received bit. True once so many were as predicted that next() can take
    /// over.
    bool learn(std::uint8_t bit);

    std::uint8_t next()
    {
        const std::uint8_t bit = predicted();
        d_history = d_history << 1 | bit;
        return bit;
    }

private:
    std::uint8_t predicted() const { return __builtin_parity(d_history & d_mask); }

    std::uint32_t d_mask, d_history = 0; // the newest bit is the lowest
    int d_run = 0;
};

} // namespace gr::wbp::core
