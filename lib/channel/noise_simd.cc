// SPDX-License-Identifier: GPL-3.0-or-later
// The Box-Muller transform of Threefry-4x32-20 (Salmon, Moraes, Dror and Shaw, 2011).
// Every operation is rounded as IEEE 754 says and none is fused, so all CPUs agree.
#include "channel/noise.h"

#include "support/snr.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/noise_simd.cc"
#include <hwy/foreach_target.h>

#include "support/highway-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{
namespace
{

/// Each counter gives four samples, this far apart in a block.
constexpr std::size_t counters_in_block = gaussian_source::block / 4;

using float_tag = capped_tag<float, counters_in_block>;
using word_tag = hn::RebindToUnsigned<float_tag>;
using int_tag = hn::RebindToSigned<float_tag>;
using floats = hn::Vec<float_tag>;
using words = hn::Vec<word_tag>;
using threefry_key = std::array<std::uint32_t, 5>;

HWY_INLINE floats constant(float value) { return hn::Set(float_tag(), value); }
HWY_INLINE words word(std::uint32_t value) { return hn::Set(word_tag(), value); }
HWY_INLINE words bits_of(floats value) { return hn::BitCast(word_tag(), value); }
HWY_INLINE floats from_bits(words value) { return hn::BitCast(float_tag(), value); }
HWY_INLINE floats signed_value(words value)
{
    return hn::ConvertTo(float_tag(), hn::BitCast(int_tag(), value));
}

template <int Rotation>
HWY_INLINE void mix(words& a, words& b)
{
    a = hn::Add(a, b);
    b = hn::Xor(hn::RotateRight<32 - Rotation>(b), a);
}

template <int R0, int R1, int R2, int R3>
HWY_INLINE void two_rounds(words& a, words& b, words& c, words& d)
{
    mix<R0>(a, b);
    mix<R1>(c, d);
    mix<R2>(a, d);
    mix<R3>(c, b);
}

HWY_INLINE void threefry(const threefry_key& key, words& a, words& b, words& c, words& d)
{
#pragma GCC unroll 6
    for (std::uint32_t step = 0; step <= 5; ++step) {
        if (step % 2 == 1) {
            two_rounds<10, 26, 11, 21>(a, b, c, d);
            two_rounds<13, 27, 23, 5>(a, b, c, d);
        } else if (step > 0) {
            two_rounds<6, 20, 17, 11>(a, b, c, d);
            two_rounds<25, 10, 18, 20>(a, b, c, d);
        }
        a = hn::Add(a, word(key[step % 5]));
        b = hn::Add(b, word(key[(step + 1) % 5]));
        c = hn::Add(c, word(key[(step + 2) % 5]));
        d = hn::Add(d, word(key[(step + 3) % 5] + step));
    }
}

/// The coefficients run from the constant term up.
template <class... Rest>
HWY_INLINE floats polynomial(floats x, float first, Rest... rest)
{
    if constexpr (sizeof...(rest) == 0)
        return constant(first);
    else
        return hn::Add(constant(first), hn::Mul(x, polynomial(x, rest...)));
}

/// sqrt(-2 ln u) for u = scaled / 2^31 in (0, 1].
HWY_INLINE floats radius(floats scaled)
{
    // scaled = 2^exponent * m with m within sqrt(2) of 1, and ln m = 2 atanh(s).
    const words exponent = hn::ShiftRight<23>(
        hn::Sub(bits_of(scaled), bits_of(constant(float(M_SQRT1_2) * 0x1p-64F))));
    const floats m = from_bits(
        hn::Sub(bits_of(scaled), hn::ShiftLeft<23>(hn::Sub(exponent, word(64)))));
    const floats s = hn::Div(hn::Sub(m, constant(1)), hn::Add(m, constant(1)));
    const floats series =
        polynomial(hn::Mul(s, s), 4, 4.F / 3, 4.F / 5, 4.F / 7, 4.F / 9);
    const floats halvings = signed_value(hn::Sub(word(64 + 31), exponent));
    return hn::Sqrt(hn::Sub(hn::Mul(halvings, constant(2 * M_LN2)), hn::Mul(s, series)));
}

/// Stores two samples. The angle's high bits give 90 degrees, its two lowest the rest.
HWY_INLINE void store_pair(floats length, words angle, float* samples)
{
    const floats x = hn::Mul(signed_value(angle), constant(M_PI_4 * 0x1p-31));
    const floats xx = hn::Mul(x, x);
    const floats sine =
        hn::Mul(x, polynomial(xx, 1, -1.F / 6, 1.F / 120, -1.F / 5040, 1.F / 362880));
    const floats cosine = polynomial(xx, 1, -1.F / 2, 1.F / 24, -1.F / 720, 1.F / 40320);
    const auto swap = hn::RebindMask(float_tag(), hn::TestBit(angle, word(2)));
    length = hn::Xor(length, from_bits(hn::ShiftLeft<31>(angle)));
    hn::StoreU(hn::Mul(length, hn::IfThenElse(swap, sine, cosine)), float_tag(), samples);
    hn::StoreU(hn::Mul(length, hn::IfThenElse(swap, cosine, sine)),
               float_tag(),
               samples + counters_in_block);
}

HWY_INLINE void fill_lanes(const threefry_key& key, std::uint64_t counter, float* samples)
{
    const words low = hn::Iota(word_tag(), std::uint32_t(counter));
    const words high = word(counter >> 32);
    words a = low, b = high, c = word(0), d = word(0);
    threefry(key, a, b, c, d);
    const floats first = signed_value(hn::ShiftRight<1>(a));
    const floats second = signed_value(hn::ShiftRight<1>(c));
    floats first_fraction = constant(0.5F), second_fraction = first_fraction;

    // 31 bits would end the tail at 6.6 sigma, so the rare small draws get 31 more.
    const floats small = constant(0x1p15F);
    if (HWY_UNLIKELY(!hn::AllFalse(float_tag(), hn::Lt(hn::Min(first, second), small)))) {
        words e = low, f = high, g = word(1), h = word(0);
        threefry(key, e, f, g, h);
        const auto fraction = [](words more) HWY_ATTR {
            const floats middle =
                hn::Add(signed_value(hn::ShiftRight<1>(more)), constant(0.5F));
            return hn::Mul(middle, constant(0x1p-31F));
        };
        first_fraction =
            hn::IfThenElse(hn::Lt(first, small), fraction(e), first_fraction);
        second_fraction =
            hn::IfThenElse(hn::Lt(second, small), fraction(g), second_fraction);
    }
    store_pair(radius(hn::Add(first, first_fraction)), b, samples);
    store_pair(
        radius(hn::Add(second, second_fraction)), d, samples + 2 * counters_in_block);
}

} // namespace

void fill_gaussian_blocks(std::uint64_t seed,
                          std::uint64_t stream,
                          std::uint64_t first_block,
                          std::size_t blocks,
                          float* samples)
{
    threefry_key key = { std::uint32_t(seed),
                         std::uint32_t(seed >> 32),
                         std::uint32_t(stream),
                         std::uint32_t(stream >> 32) };
    key[4] = 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3];
    for (std::size_t block = 0; block < blocks; ++block)
        for (std::size_t lane = 0; lane < counters_in_block;
             lane += hn::Lanes(float_tag()))
            fill_lanes(key,
                       (first_block + block) * counters_in_block + lane,
                       samples + block * gaussian_source::block + lane);
}

void add_bpsk(const std::uint8_t* bits,
              std::size_t count,
              float mean,
              float deviation,
              float* noise)
{
    const std::size_t lanes = hn::Lanes(float_tag());
    std::size_t i = 0;
    for (; i + lanes <= count; i += lanes) {
        const words bit = hn::PromoteTo(
            word_tag(), hn::LoadU(hn::Rebind<std::uint8_t, float_tag>(), bits + i));
        const floats signal = hn::Xor(constant(-mean), from_bits(hn::ShiftLeft<31>(bit)));
        const floats scaled =
            hn::Mul(constant(deviation), hn::LoadU(float_tag(), noise + i));
        hn::StoreU(hn::Add(signal, scaled), float_tag(), noise + i);
    }
    for (; i < count; ++i)
        noise[i] = ((bits[i] & 1) ? mean : -mean) + deviation * noise[i];
}

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::wbp::core
{

HWY_EXPORT(fill_gaussian_blocks);
HWY_EXPORT(add_bpsk);

void gaussian_source::fill(std::uint64_t first, std::size_t count, float* samples) const
{
    const auto fill_blocks = HWY_DYNAMIC_DISPATCH(fill_gaussian_blocks);
    while (count > 0) {
        const std::size_t skipped = first % block;
        std::size_t done = count - count % block;
        if (skipped == 0 && done > 0) {
            fill_blocks(d_seed, d_stream, first / block, done / block, samples);
        } else {
            std::array<float, block> whole;
            fill_blocks(d_seed, d_stream, first / block, 1, whole.data());
            done = std::min(count, block - skipped);
            std::copy_n(whole.data() + skipped, done, samples);
        }
        first += done;
        count -= done;
        samples += done;
    }
}

void noise_to_llrs(const std::uint8_t* bits,
                   std::size_t count,
                   double esn0_db,
                   float* noise)
{
    const double mean = llr_mean(esn0_db);
    HWY_DYNAMIC_DISPATCH(add_bpsk)
    (bits, count, float(mean), float(std::sqrt(2 * mean)), noise);
}

} // namespace gr::wbp::core
#endif
