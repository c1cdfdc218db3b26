// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/bp/bp_plan.h"

#include <algorithm>
#include <utility>

namespace gr::wbp::core
{

bp_plan::bp_plan(model decoder) : d_model(std::move(decoder))
{
    for (weight_table* table : { &d_model.w_msg, &d_model.w_ch })
        for (float& weight : table->values)
            weight = std::clamp(weight, -weight_limit, weight_limit);
}

const circulant_graph& bp_plan::circulant(int lanes) const
{
    const std::lock_guard lock(d_mutex);
    return d_circulant.try_emplace(lanes, d_model.code->h(), lanes).first->second;
}

const lone_frame_graph& bp_plan::lone_frame(int lanes) const
{
    const std::lock_guard lock(d_mutex);
    return d_lone_frame
        .try_emplace(lanes, d_model.code->h(), d_model.structure.schedule, lanes)
        .first->second;
}

} // namespace gr::wbp::core
