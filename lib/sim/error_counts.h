// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::wbp::core
{

/// A two-sided 95% confidence interval.
struct interval {
    double low = 0, high = 1;
};

/// Bit and frame errors. Frames are independent trials; the bits of one frame are not.
struct error_counts {
    std::uint64_t frames = 0, frame_errors = 0, bits = 0, bit_errors = 0;
    std::uint64_t squared_bit_errors = 0; ///< summed over frames: measures the bursts

    void add_frame(std::uint64_t frame_bits, std::uint64_t errors)
    {
        ++frames;
        frame_errors += errors != 0;
        bits += frame_bits;
        bit_errors += errors;
        squared_bit_errors += errors * errors;
    }

    /// Both are 0 before the first frame.
    double ber() const { return bits ? double(bit_errors) / double(bits) : 0; }
    double fer() const { return frames ? double(frame_errors) / double(frames) : 0; }

    /// Clopper-Pearson. With no errors, `high` is about 3.7 / frames.
    interval fer_interval() const;

    /// Clopper-Pearson on as many independent bits as would vary as much as these bursts
    /// do. With no errors nothing is known of the bursts, and the FER's bound stands.
    interval ber_interval() const;
};

} // namespace gr::wbp::core
