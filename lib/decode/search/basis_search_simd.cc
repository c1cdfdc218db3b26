// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/basis_search.h"

#include "decode/frame_math.h"
#include "support/random.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decode/search/basis_search_simd.cc"
#include <hwy/foreach_target.h>

#include "decode/search/patterns-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

std::unique_ptr<basis_search> make_target_search(const code& decoded,
                                                 const systematic_form& first,
                                                 candidate_list& candidates)
{
    return std::make_unique<pattern_search>(decoded, first, candidates);
}

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::wbp::core
{

HWY_EXPORT(make_target_search);

std::unique_ptr<basis_search> make_basis_search(const code& decoded,
                                                const systematic_form& first,
                                                candidate_list& candidates)
{
    return HWY_DYNAMIC_DISPATCH(make_target_search)(decoded, first, candidates);
}

} // namespace gr::wbp::core
#endif
