// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::wbp::core
{

/// What a real channel did to some frames, to be done again to other words.
class recorded_noise
{
public:
    /// Frames of n LLRs (positive = 1), and the bits that were sent.
    recorded_noise(std::vector<float> llrs,
                   const std::vector<std::uint8_t>& bits,
                   std::size_t n);

    /// Gives n bits the noise of the recorded frame that `seed` picks. With `shuffled`,
    /// that noise lands on random places, so that few frames make many error patterns.
    void replay(std::uint64_t seed,
                bool shuffled,
                const std::uint8_t* bits,
                float* llrs) const;

    /// At which BPSK in white noise has as many wrong signs; from -20 to 12 dB.
    double equivalent_esn0_db() const;

private:
    std::size_t d_n;
    std::vector<float> d_toward_sent;
};

} // namespace gr::wbp::core
