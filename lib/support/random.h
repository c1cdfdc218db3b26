// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::wbp::core
{

/// SplitMix64. Unlike the standard distributions, it gives the same numbers everywhere.
class seeded_random
{
public:
    explicit seeded_random(std::uint64_t seed) : d_state(seed) {}

    /// One of many independent sequences from the same seed.
    seeded_random(std::uint64_t seed, std::uint64_t stream)
        : d_state(seeded_random(seeded_random(seed).next() ^ stream).next())
    {
    }

    std::uint64_t next()
    {
        std::uint64_t z = d_state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    int below(int bound) { return static_cast<int>(next() % bound); }

    /// In [0, 1).
    double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }

private:
    std::uint64_t d_state;
};

} // namespace gr::wbp::core
