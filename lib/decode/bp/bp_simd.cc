// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/bp/bp_kernel.h"
#include "decode/bp/lone_frame_graph.h"
#include "decode/decoder.h"
#include "decode/syndrome.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decode/bp/bp_simd.cc"
#include <hwy/foreach_target.h>

#include "decode/bp/check_lanes-inl.h"
#include "decode/bp/fixed_point_check_lanes-inl.h"
#include "decode/bp/fixed_point_lanes-inl.h"
#include "decode/bp/frame_lanes-inl.h"
#include "decode/bp/lane_schedule-inl.h"
#include "decode/bp/lone_schedule-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

template <class Rule, bool Damped>
std::unique_ptr<bp_kernel> make_float_kernel(const model& decoder)
{
    if (decoder.structure.per_edge())
        return std::make_unique<lane_schedule<frame_lanes<Rule, Damped, true>>>(decoder);
    auto batch =
        std::make_unique<lane_schedule<frame_lanes<Rule, Damped, false>>>(decoder);
    return std::make_unique<lone_schedule<check_lanes<Rule, Damped>>>(decoder,
                                                                      std::move(batch));
}

std::unique_ptr<bp_kernel> make_target_kernel(const model& decoder)
{
    using unscaled = sum_product_rule<false>;
    if (fixed_point::suits(decoder))
        return std::make_unique<lone_schedule<fixed_point_check_lanes>>(
            decoder, std::make_unique<lane_schedule<fixed_point_lanes>>(decoder));
    // The rare cases share the damped kernels, which are right for gamma = 0 too.
    if (decoder.structure.rule == check_rule::min_sum)
        return make_float_kernel<min_sum_rule, true>(decoder);
    if (largest_check(decoder.code->h()) > max_unscaled_degree)
        return make_float_kernel<sum_product_rule<true>, true>(decoder);
    return decoder.damped() ? make_float_kernel<unscaled, true>(decoder)
                            : make_float_kernel<unscaled, false>(decoder);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::wbp::core
{

HWY_EXPORT(make_target_kernel);
HWY_EXPORT(target_name);

std::unique_ptr<bp_kernel> make_bp_kernel(const model& decoder)
{
    return HWY_DYNAMIC_DISPATCH(make_target_kernel)(decoder);
}

const char* simd_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

} // namespace gr::wbp::core
#endif
