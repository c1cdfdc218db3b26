// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

namespace gr::wbp::core
{

/// The PAN, tabulated over its trained range, so that every frame can have its own SNR.
class pan_table
{
public:
    explicit pan_table(const model& decoder);

    /// Where `ebn0_db` is NaN, the frame's soft values give the SNR.
    operating_point at(float ebn0_db, const float* soft) const
    {
        return d_points.size() == 1 ? d_points[0] : interpolate(ebn0_db, soft);
    }

private:
    operating_point interpolate(float ebn0_db, const float* soft) const;
    float estimate_ebn0_db(const float* soft) const;

    const code& d_code;
    float d_first_db, d_steps_per_db = 0;
    std::vector<operating_point> d_points;
};

} // namespace gr::wbp::core
