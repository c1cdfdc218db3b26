// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "train/auto/trials.h"

namespace gr::wbp::core
{

/// The errors of a decoder with narrow numbers, as factors on those of a wide one.
struct rounding_loss {
    double frame_errors; ///< at the lowest trained SNR
    double floor;        ///< BP's bit errors, above the highest

    /// On the slope of a short code's curve, 5% is a hundredth of a dB.
    bool negligible() const { return frame_errors <= 1.05 && floor <= 1.05; }
};

/// It takes about a third of the `allowance` of work.
rounding_loss measure_rounding(const model& narrow,
                               const model& wide,
                               double allowance,
                               trials& runner);

} // namespace gr::wbp::core
