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
        if (!std::isnan(ebn0_db))
            return interpolate(ebn0_db);
        if (d_by_flatness.empty())
            return at_size_of(soft);
        return d_by_flatness[int(std::min(1.0F, level.flatness) * flatness_steps)];
    }

private:
    static constexpr int flatness_steps = 1024;

    operating_point interpolate(float ebn0_db) const;
    operating_point at_esn0(float esn0) const;
    operating_point at_size_of(const float* soft) const;

    const code& d_code;
    float d_first_db, d_steps_per_db = 0;
    std::vector<operating_point> d_points;
    std::vector<operating_point> d_by_flatness; ///< only with gain control
};

} // namespace gr::wbp::core
