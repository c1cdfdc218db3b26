// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/frame_source.h"
#include "support/random.h"

#include <cstdint>
#include <vector>

namespace gr::wbp::core
{

/// A standard's LDPC code and a way to receive it, drawn at random: any size and
/// redundancy version, on any link, with erased, known or coarse values. About a third
/// are clean BPSK.
class input_case
{
public:
    explicit input_case(seeded_random& random);

    const code_ptr& sent() const { return d_code; }

    /// Positive means 1.
    std::vector<float> llrs(double ebn0_db, std::size_t frames) const;

private:
    void choose_code(seeded_random& random, bool plain);
    void choose_erasures(seeded_random& random);

    code_ptr d_code;
    link_setup d_link;
    std::uint64_t d_seed;
    std::vector<int> d_erased, d_known; ///< places in a frame
    double d_mark = 0;                  ///< the size of a known bit
    int d_levels = 0;                   ///< of a converter, on each side; 0 is exact
    double d_full_scale = 0;            ///< over the mean size
    bool d_has_zero = false;
};

} // namespace gr::wbp::core
