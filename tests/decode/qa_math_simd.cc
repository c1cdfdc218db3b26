// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels' exponential and logarithm, against the tolerances that they state.
#include "qa.h"

#include "support/error.h"

#include <cmath>
#include <cstring>
#include <limits>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decode/qa_math_simd.cc"
#include <hwy/foreach_target.h>

#include "decode/simd_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Replaces each value by its exp2_negative() or its log2_positive().
void apply_math(bool logarithm, float* values, std::size_t count)
{
    for (std::size_t i = 0; i < count; i += float_lanes) {
        const floats x = hn::LoadU(float_tag(), values + i);
        hn::StoreU(
            logarithm ? log2_positive(x) : exp2_negative(x), float_tag(), values + i);
    }
}

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::wbp::core
{

HWY_EXPORT(apply_math);

namespace
{

using float_limits = std::numeric_limits<float>;

std::vector<float> results_for(bool logarithm, std::vector<float> values)
{
    values.resize((values.size() + 63) / 64 * 64, 1);
    HWY_DYNAMIC_DISPATCH(apply_math)(logarithm, values.data(), values.size());
    return values;
}

/// Every 4099th float of a range, and each of the marks with its neighbours.
std::vector<float> sweep(float low, float high, const std::vector<float>& marks)
{
    std::vector<float> values = { low, high };
    std::uint32_t bits = 0;
    std::memcpy(&bits, &low, sizeof bits);
    for (float x = low; x < high; bits += 4099, std::memcpy(&x, &bits, sizeof x))
        values.push_back(x);
    for (const float mark : marks)
        for (const float x :
             { std::nextafter(mark, low), mark, std::nextafter(mark, high) })
            values.push_back(x);
    return values;
}

template <class Error>
void assert_within(double tolerance,
                   bool logarithm,
                   const std::vector<float>& inputs,
                   const Error& error_at)
{
    qa::on_every_simd_target([&] {
        const std::vector<float> results = results_for(logarithm, inputs);
        for (std::size_t i = 0; i < inputs.size(); ++i)
            if (const double error = error_at(inputs[i], results[i]);
                !(std::abs(error) <= tolerance))
                CPPUNIT_FAIL(text("the error at ", inputs[i], " is ", error));
    });
}

QA_TEST(exp2_negative_is_within_its_tolerance)
{
    std::vector<float> joins; // where the polynomial starts anew
    for (int half = 0; half <= 2 * 126; ++half)
        joins.push_back(0.5F * float(half));
    assert_within(1.1e-4, false, sweep(0, 126, joins), [](double x, double result) {
        return result / std::exp2(-x) - 1;
    });
}

QA_TEST(log2_positive_is_within_its_tolerance)
{
    std::vector<float> joins;
    for (int exponent = -126; exponent <= 127; ++exponent)
        joins.push_back(std::ldexp(1.0F, exponent));
    const auto inputs = sweep(float_limits::min(), float_limits::max(), joins);
    assert_within(1.3e-4, true, inputs, [](double x, double result) {
        return result - std::log2(x);
    });
}

QA_TEST(exp2_and_log2_are_exact_where_erasures_need_it)
{
    qa::on_every_simd_target([] {
        const auto powers =
            results_for(false, { 0, -0.0F, float_limits::denorm_min(), 127 });
        for (const int i : { 0, 1, 2 })
            CPPUNIT_ASSERT_EQUAL(1.0F, powers[i]);
        CPPUNIT_ASSERT_EQUAL(0.0F, powers[3]);

        const auto logarithms = results_for(
            true, { 1, 0, float_limits::denorm_min(), float_limits::infinity() });
        // The check rule XORs a sign onto this.
        CPPUNIT_ASSERT(logarithms[0] == 0 && !std::signbit(logarithms[0]));
        // Beyond the normal floats it saturates.
        CPPUNIT_ASSERT_DOUBLES_EQUAL(-127, logarithms[1], 1e-3);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(-127, logarithms[2], 1e-3);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(128, logarithms[3], 1e-3);
    });
}

} // namespace
} // namespace gr::wbp::core
#endif
