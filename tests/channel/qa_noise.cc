// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/noise.h"
#include "qa.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

using gr::wbp::core::gaussian_source;

namespace
{

using four_words = std::array<std::uint32_t, 4>;

four_words plain_threefry(four_words x, const four_words& key)
{
    constexpr int rotations[8][2] = { { 10, 26 }, { 11, 21 }, { 13, 27 }, { 23, 5 },
                                      { 6, 20 },  { 17, 11 }, { 25, 10 }, { 18, 20 } };
    const std::uint32_t schedule[5] = {
        key[0], key[1], key[2], key[3], 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3]
    };
    for (int round = 0;; ++round) {
        if (round % 4 == 0) {
            for (int i = 0; i < 4; ++i)
                x[i] += schedule[(round / 4 + i) % 5];
            x[3] += round / 4;
        }
        if (round == 20)
            return x;
        for (std::size_t half = 0; half < 2; ++half) {
            const int rotation = rotations[round % 8][half];
            std::uint32_t& mixed = x[2 * half + 1];
            x[2 * half] += mixed;
            mixed = (mixed << rotation | mixed >> (32 - rotation)) ^ x[2 * half];
        }
        std::swap(x[1], x[3]);
    }
}

/// Box-Muller in double precision, with the library's functions.
double plain_gaussian(const four_words& key, std::uint64_t index)
{
    const std::uint64_t counter = index / 64 * 16 + index % 16;
    const std::size_t pair = index % 64 / 32 * 2;
    four_words input = { std::uint32_t(counter), std::uint32_t(counter >> 32), 0, 0 };
    const four_words random = plain_threefry(input, key);
    input[2] = 1;
    const double whole = random[pair] >> 1;
    const double fraction =
        whole < 0x1p15 ? ((plain_threefry(input, key)[pair] >> 1) + 0.5) * 0x1p-31 : 0.5;
    const double radius = std::sqrt(-2 * std::log((whole + fraction) * 0x1p-31));
    const std::uint32_t bits = random[pair + 1];
    double angle = std::int32_t(bits) * 0x1p-31 * M_PI_4;
    angle = ((bits & 2) ? M_PI_2 - angle : angle) + ((bits & 1) ? M_PI : 0);
    return radius * (index % 32 < 16 ? std::cos(angle) : std::sin(angle));
}

std::vector<float>
samples_of(const gaussian_source& source, std::uint64_t first, std::size_t count)
{
    std::vector<float> samples(count);
    source.fill(first, count, samples.data());
    return samples;
}

QA_TEST(threefry_gives_the_published_answers)
{
    const four_words of_zeros = { 0x9C6CA96A, 0xE17EAE66, 0xFC10ECD4, 0x5256A7D8 };
    CPPUNIT_ASSERT(plain_threefry({}, {}) == of_zeros);
    const four_words ones = { ~0U, ~0U, ~0U, ~0U };
    const four_words of_ones = { 0x2A881696, 0x57012287, 0xF6C7446E, 0xA16A6732 };
    CPPUNIT_ASSERT(plain_threefry(ones, ones) == of_ones);
}

QA_TEST(noise_is_box_muller_of_threefry)
{
    const gaussian_source source(0x200000001, 0x400000003);
    const std::uint64_t first = (std::uint64_t{ 1 } << 34) - 1000; // the counter carries
    const auto samples = samples_of(source, first, 1 << 22);
    int in_the_tail = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
        const bool far = std::abs(samples[i]) > 4.5;
        in_the_tail += far;
        // A float cannot tell draws near 1 apart, which moves only the smallest samples.
        if (far || i < 20000)
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                plain_gaussian({ 1, 2, 3, 4 }, first + i), samples[i], far ? 2e-6 : 2e-5);
    }
    CPPUNIT_ASSERT(in_the_tail > 10);
}

QA_TEST(noise_has_normal_tails_on_both_sides)
{
    constexpr std::size_t chunk = 1 << 16, chunks = 1 << 9;
    std::array<std::array<double, 6>, 2> by_whole_sigmas = {};
    double power = 0;
    for (std::size_t i = 0; i < chunks; ++i) {
        for (const float sample : samples_of(gaussian_source(7), i * chunk, chunk)) {
            ++by_whole_sigmas[sample < 0][std::min(5, int(std::abs(sample)))];
            power += sample * sample;
        }
    }
    const double total = chunk * chunks;
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1, power / total, 4 * std::sqrt(2 / total));
    for (const auto& side : by_whole_sigmas) {
        double beyond = 0;
        for (int sigmas = 5; sigmas >= 0; --sigmas) {
            beyond += side[sigmas];
            const double expected = total * std::erfc(sigmas * M_SQRT1_2) / 2;
            CPPUNIT_ASSERT_DOUBLES_EQUAL(expected, beyond, 3 * std::sqrt(expected));
        }
    }
}

QA_TEST(noise_is_white_and_streams_are_independent)
{
    constexpr std::size_t count = 1 << 16;
    const auto samples = samples_of(gaussian_source(1), 0, count);
    const auto assert_unrelated = [&](const std::vector<float>& other) {
        double product = 0, power_product = 0;
        for (std::size_t i = 0; i < count; ++i) {
            product += samples[i] * other[i];
            power_product +=
                (samples[i] * samples[i] - 1) * (other[i] * other[i] - 1) / 2;
        }
        CPPUNIT_ASSERT(std::max(std::abs(product), std::abs(power_product)) <
                       4.5 * std::sqrt(count));
    };
    for (std::uint64_t lag = 1; lag <= 64; ++lag)
        assert_unrelated(samples_of(gaussian_source(1), lag, count));
    assert_unrelated(samples_of(gaussian_source(2), 0, count));
    assert_unrelated(samples_of(gaussian_source(1, 1), 0, count));
}

QA_TEST(noise_ignores_chunks_and_instruction_sets)
{
    const gaussian_source source(3, 4);
    const auto whole = samples_of(source, 5, 400000);
    qa::on_every_simd_target([&] {
        std::vector<float> pieces(whole.size());
        for (std::size_t done = 0, size = 0; done < whole.size(); done += size++)
            source.fill(5 + done, std::min(size, whole.size() - done), &pieces[done]);
        CPPUNIT_ASSERT(pieces == whole);
    });
}

} // namespace
