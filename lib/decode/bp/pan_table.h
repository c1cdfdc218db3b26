// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_math.h"
#include "model/model.h"

namespace gr::wbp::core
{

/// The PAN, tabulated over its trained range, so that every frame can have its own SNR.
class pan_table
{
public:
    explicit pan_table(const model& decoder);

    /// Where `ebn0_db` is NaN, the frame's soft values give the SNR: by their size or,
    /// with gain control, by the flatness in `level`.
    operating_point at(float ebn0_db, const float* soft, const frame_level& level) const
    {
        if (d_points.size() == 1)
            return d_points[0];
        return interpolate(std::isnan(ebn0_db) ? estimate_ebn0_db(soft, level) : ebn0_db);
    }

private:
    operating_point interpolate(float ebn0_db) const;
    float estimate_ebn0_db(const float* soft, const frame_level& level) const;

    const code& d_code;
    bool d_gain_control;
    float d_first_db, d_steps_per_db = 0;
    std::vector<operating_point> d_points;
};

} // namespace gr::wbp::core
