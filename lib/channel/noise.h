// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::wbp::core
{

/// An endless sequence of standard normal samples, right out to 9 sigma. A sample depends
/// on the seed, the stream and its index alone: not on the requests, nor on the CPU.
class gaussian_source
{
public:
    /// Requests that start and end on a multiple of this waste no work.
    static constexpr std::size_t block = 64;

    explicit gaussian_source(std::uint64_t seed, std::uint64_t stream = 0)
        : d_seed(seed), d_stream(stream)
    {
    }

    /// Writes the samples from index `first` on. Allocates nothing.
    void fill(std::uint64_t first, std::size_t count, float* samples) const;

private:
    std::uint64_t d_seed, d_stream;
};

/// Turns standard normal samples into the true LLRs (positive = 1) of `bits` sent as
/// BPSK.
void noise_to_llrs(const std::uint8_t* bits,
                   std::size_t count,
                   double esn0_db,
                   float* noise);

} // namespace gr::wbp::core
