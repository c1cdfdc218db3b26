// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/bp/bp_kernel.h"
#include "decode/decoder.h"
#include "decode/syndrome.h"

#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decode/bp/bp_simd.cc"
#include <hwy/foreach_target.h>

#include "decode/bp/batch_kernel-inl.h"
#include "decode/bp/check_lanes-inl.h"
#include "decode/bp/circulant_lanes-inl.h"
#include "decode/bp/fixed_format-inl.h"
#include "decode/bp/float_format-inl.h"
#include "decode/bp/lone_kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::wbp::core::HWY_NAMESPACE
{

/// Null where the matrix has too little structure for it to beat gathering.
template <class Format, class Rule>
std::unique_ptr<bp_kernel> make_circulant_kernel(const bp_plan& plan,
                                                 kernel_choice choice)
{
    using value = typename Format::value;
    constexpr int lanes = HWY_LANES(value);
    const model& decoder = plan.decoder();
    const sparse_matrix& h = decoder.code->h();
    const circulant_graph& graph = plan.circulant(lanes);
    const float edges_at_once = float(h.edges()) / graph.cost();
    if (choice == kernel_choice::fastest && edges_at_once < 0.3F * float_lanes)
        return nullptr;
    // A batch of long frames falls out of the cache, and waits for its slowest frame.
    const bool batches = h.edges() < 16000 || edges_at_once < 0.15F * lanes;
    std::unique_ptr<bp_kernel> batch;
    if (choice == kernel_choice::fastest && batches)
        batch = std::make_unique<batch_kernel<Format, Rule>>(decoder);
    return std::make_unique<lone_kernel<Format, Rule, circulant_lanes<value>>>(
        decoder, circulant_lanes<value>(decoder, graph), std::move(batch));
}

template <class Rule,
          class BatchFormat,
          class LoneRule = Rule,
          class LoneFormat = BatchFormat>
std::unique_ptr<bp_kernel> make_kernels(const bp_plan& plan, kernel_choice choice)
{
    const model& decoder = plan.decoder();
    if constexpr (std::is_integral_v<typename BatchFormat::value> && float_lanes > 1)
        if (decoder.structure.layered() &&
            (choice == kernel_choice::fastest || choice == kernel_choice::circulant))
            if (auto kernel = make_circulant_kernel<BatchFormat, Rule>(plan, choice))
                return kernel;
    std::unique_ptr<bp_kernel> batch;
    if (choice != kernel_choice::lone)
        batch = std::make_unique<batch_kernel<BatchFormat, Rule>>(decoder);
    if (choice == kernel_choice::batch)
        return batch;
    using layout = check_lanes<typename LoneFormat::value>;
    return std::make_unique<lone_kernel<LoneFormat, LoneRule, layout>>(
        decoder, layout(plan), std::move(batch));
}

template <class Number>
std::unique_ptr<bp_kernel> make_fixed_kernel(const bp_plan& plan, kernel_choice choice)
{
    // Without SIMD, narrow lanes gain nothing.
    using lane = std::conditional_t<float_lanes == 1, std::int32_t, Number>;
    using batch = fixed_format<Number, lane>;
    using lone = fixed_format<Number, std::int32_t>;
    using exact = min_sum_rule<exact_minimum>;
    if (plan.decoder().structure.rule == check_rule::min_sum)
        return make_kernels<exact, batch, exact, lone>(plan, choice);
    return make_kernels<min_sum_rule<fixed_soft_minimum<batch>>,
                        batch,
                        min_sum_rule<fixed_soft_minimum<lone>>,
                        lone>(plan, choice);
}

template <class Rule, bool Damped>
std::unique_ptr<bp_kernel> make_float_kernel(const bp_plan& plan, kernel_choice choice)
{
    if (plan.decoder().structure.per_edge())
        return std::make_unique<batch_kernel<float_format<Damped, true>, Rule>>(
            plan.decoder());
    return make_kernels<Rule, float_format<Damped, false>>(plan, choice);
}

std::unique_ptr<bp_kernel> make_target_kernel(const bp_plan& plan, kernel_choice choice)
{
    const model& decoder = plan.decoder();
    using unscaled = sum_product_rule<false>;
    if (suits_fixed_format(decoder))
        return decoder.structure.message_bits == 8
                   ? make_fixed_kernel<std::int8_t>(plan, choice)
                   : make_fixed_kernel<std::int16_t>(plan, choice);
    // The rare cases share the damped kernels, which are right for gamma = 0 too.
    if (decoder.structure.rule != check_rule::sum_product)
        return make_float_kernel<min_sum_rule<float_soft_minimum>, true>(plan, choice);
    if (largest_check(decoder.code->h()) > max_unscaled_degree)
        return make_float_kernel<sum_product_rule<true>, true>(plan, choice);
    return decoder.damped() ? make_float_kernel<unscaled, true>(plan, choice)
                            : make_float_kernel<unscaled, false>(plan, choice);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

} // namespace gr::wbp::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::wbp::core
{

HWY_EXPORT(make_target_kernel);
HWY_EXPORT(target_name);

std::unique_ptr<bp_kernel> make_bp_kernel(const bp_plan& plan, kernel_choice choice)
{
    return HWY_DYNAMIC_DISPATCH(make_target_kernel)(plan, choice);
}

const char* simd_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

} // namespace gr::wbp::core
#endif
