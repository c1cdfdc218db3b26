// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ft8/slot_spectrum.h"

namespace gr::wbp::core::ft8
{

template <class Value>
using by_tone = std::array<std::array<Value, tone_count>, symbol_count>;

/// What the eight tones' matched filters give for each symbol of a signal.
struct tone_grid {
    place where;
    by_tone<complex> cells;
};

/// Finds the Costas arrays near a rough place, to about 5 ms and 0.2 Hz.
class aligner
{
public:
    aligner();

    tone_grid align(slot_spectrum& slot, place rough);

    /// The grid at a place near the last align(), while the slot is untouched.
    tone_grid grid_at(place where);

private:
    place refine(place rough) const;

    const complex* d_baseband = nullptr;
    double d_baseband_hz = 0;
    fourier_transform d_to_tones;
    std::array<complex, samples_per_symbol> d_circle; ///< clockwise
    std::vector<complex> d_turns; ///< by symbol of the array, and trial frequency
};

} // namespace gr::wbp::core::ft8
