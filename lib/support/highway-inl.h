// SPDX-License-Identifier: GPL-3.0-or-later
// Highway, the same from version 0.16 on. Kernels include this and not <hwy/highway.h>.
#if defined(WBP_HIGHWAY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WBP_HIGHWAY_INL_H
#undef WBP_HIGHWAY_INL_H
#else
#define WBP_HIGHWAY_INL_H
#endif

#include <hwy/highway.h>

#include <cstddef>

#if HWY_MAJOR == 0 || (HWY_MAJOR == 1 && HWY_MINOR == 0 && HWY_PATCH < 3)
HWY_BEFORE_NAMESPACE();
namespace hwy::HWY_NAMESPACE
{

template <class Vector>
HWY_API Vector Xor3(Vector a, Vector b, Vector c)
{
    return Xor(a, Xor(b, c));
}

} // namespace hwy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

namespace gr::wbp::core::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

/// At most `Lanes` lanes. The CappedTag of version 0.16 gives the scalar target two.
template <class Value, std::size_t Lanes>
using capped_tag = hn::CappedTag<Value, HWY_MIN(Lanes, HWY_LANES(Value))>;

} // namespace gr::wbp::core::HWY_NAMESPACE

#endif
