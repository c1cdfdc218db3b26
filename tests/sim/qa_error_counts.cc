// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa.h"
#include "sim/error_counts.h"
#include "support/random.h"

#include <cmath>

using namespace gr::wbp::core;

namespace
{

error_counts single_bit_frames(std::uint64_t errors, std::uint64_t frames)
{
    return { frames, errors, frames, errors, errors };
}

void assert_interval(const interval& found, double low, double high)
{
    CPPUNIT_ASSERT_DOUBLES_EQUAL(low, found.low, 1e-3 * low);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(high, found.high, 1e-3 * high);
}

QA_TEST(frame_intervals_match_the_tables)
{
    assert_interval(single_bit_frames(5, 10).fer_interval(), 0.1871, 0.8129);
    assert_interval(single_bit_frames(10, 100).fer_interval(), 0.04900, 0.1762);
    assert_interval(single_bit_frames(10, 10).fer_interval(), 0.6915, 1);
    // Poisson's limits for 100 events, and the normal ones for a million.
    assert_interval(single_bit_frames(100, 1e13).fer_interval(), 81.36e-13, 121.63e-13);
    assert_interval(single_bit_frames(1e6, 1e9).fer_interval(), 0.99804e-3, 1.00196e-3);
}

QA_TEST(no_errors_give_a_bound)
{
    assert_interval(error_counts().ber_interval(), 0, 1);
    error_counts counts;
    for (int frame = 0; frame < 10000; ++frame)
        counts.add_frame(36, 0);
    assert_interval(counts.fer_interval(), 0, 3.688e-4);
    assert_interval(counts.ber_interval(), 0, 3.688e-4);
}

QA_TEST(intervals_hold_their_rate_at_any_size)
{
    for (std::uint64_t frames = 1; frames < 1e17; frames *= 7) {
        for (std::uint64_t errors = 1; errors <= frames; errors *= 5) {
            for (const auto& counts : { single_bit_frames(errors, frames),
                                        single_bit_frames(frames - errors, frames) }) {
                const interval range = counts.ber_interval();
                CPPUNIT_ASSERT(0 <= range.low && range.low <= counts.ber());
                CPPUNIT_ASSERT(counts.ber() <= range.high && range.high <= 1);
            }
        }
    }
}

QA_TEST(bit_intervals_cover_the_truth_when_errors_come_in_bursts)
{
    constexpr int runs = 1000, bits = 36;
    const double truth = 0.02 * 8 / bits; // one frame in 50 has from 1 to 15 errors
    seeded_random random(1);
    int covered = 0, covered_if_independent = 0;
    for (int run = 0; run < runs; ++run) {
        error_counts counts;
        for (int frame = 0; frame < 1500; ++frame)
            counts.add_frame(bits, random.below(50) == 0 ? 1 + random.below(15) : 0);
        const auto covers = [&](interval range) {
            return range.low <= truth && truth <= range.high;
        };
        covered += covers(counts.ber_interval());
        covered_if_independent +=
            covers(single_bit_frames(counts.bit_errors, counts.bits).fer_interval());
    }
    CPPUNIT_ASSERT(covered > 0.94 * runs && covered < 0.985 * runs);
    CPPUNIT_ASSERT(covered_if_independent < 0.6 * runs);
}

} // namespace
