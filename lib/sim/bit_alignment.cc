// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/bit_alignment.h"

#include "support/error.h"

#include <bitset>

namespace gr::wbp::core
{
namespace
{

using bit_window = std::bitset<alignment_window>;

void shift_in(bit_window& window, std::uint8_t bit)
{
    window <<= 1;
    window[0] = (bit & 1) != 0;
}

} // namespace

std::optional<int>
find_delay(const std::uint8_t* sent, const std::uint8_t* decoded, int max_delay)
{
    bit_window first_sent, first_decoded;
    for (int i = 0; i < alignment_window; ++i) {
        shift_in(first_sent, sent[i]);
        shift_in(first_decoded, decoded[i]);
    }
    std::optional<int> best;
    std::size_t fewest = alignment_window / 4 + 1;
    const auto consider = [&](int delay, const bit_window& differences) {
        if (const std::size_t errors = differences.count(); errors < fewest) {
            fewest = errors;
            best = delay;
        }
    };
    consider(0, first_sent ^ first_decoded);
    bit_window later_sent = first_sent, later_decoded = first_decoded;
    for (int delay = 1; delay <= max_delay && fewest > 0; ++delay) {
        shift_in(later_sent, sent[alignment_window + delay - 1]);
        shift_in(later_decoded, decoded[alignment_window + delay - 1]);
        consider(delay, first_sent ^ later_decoded);
        consider(-delay, later_sent ^ first_decoded);
    }
    return best;
}

int prbs_follower::checked_degree(int degree)
{
    return in_range("prbs_degree", degree, 2, 32);
}

prbs_follower::prbs_follower(int degree, std::uint32_t mask) : d_mask(mask)
{
    if (mask >> (checked_degree(degree) - 1) != 1)
        refuse("the highest bit of prbs_mask must be bit ", degree - 1, ", from 0");
}

bool prbs_follower::learn(std::uint8_t bit)
{
    constexpr int run_to_lock = 64;
    bit &= 1;
    // A run of zeros obeys every recurrence, but is part of no sequence.
    const bool as_predicted = bit == predicted() && d_history != 0;
    d_history = d_history << 1 | bit;
    d_run = as_predicted ? d_run + 1 : 0;
    if (d_run < run_to_lock)
        return false;
    d_run = 0;
    return true;
}

} // namespace gr::wbp::core
