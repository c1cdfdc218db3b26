// SPDX-License-Identifier: GPL-3.0-or-later
#include "model/frame_pan.h"

#include "support/error.h"

#include <algorithm>

namespace gr::wbp::core
{

frame_network::layer frame_network::hidden_of(const frame_figures& figures) const
{
    layer sums = input_bias;
    for (std::size_t figure = 0; figure < figures.size(); ++figure)
#pragma GCC unroll 16
        for (std::size_t i = 0; i < hidden; ++i)
            sums[i] += figures[figure] * input_weight[figure][i];
    for (float& sum : sums)
        sum = std::max(sum, 0.0F);
    return sums;
}

frame_network::choice frame_network::choice_of(const layer& activations) const
{
    choice sums = output_bias;
    for (std::size_t i = 0; i < hidden; ++i)
        for (std::size_t output = 0; output < outputs; ++output)
            sums[output] += activations[i] * output_weight[output][i];
    for (float& sum : sums)
        sum /= 1 + std::abs(sum);
    return sums;
}

std::vector<float> frame_network::flat() const
{
    std::vector<float> weights;
    for_each_weight(*this, [&](float weight) { weights.push_back(weight); });
    return weights;
}

frame_network frame_network::from_flat(const std::vector<float>& weights)
{
    frame_network made;
    if (const std::size_t count = made.flat().size(); weights.size() != count)
        refuse("frame_pan has ", weights.size(), " numbers, but needs ", count);
    auto next = weights.begin();
    for_each_weight(made, [&](float& weight) { weight = *next++; });
    return made;
}

} // namespace gr::wbp::core
