// SPDX-License-Identifier: GPL-3.0-or-later
#include "model/input_map.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{

float median_size(const float* frame, std::size_t n, float* scratch)
{
    std::size_t count = 0;
    for (std::size_t i = 0; i < n; ++i) {
        scratch[count] = std::abs(frame[i]);
        count += is_measured(frame[i]) ? 1 : 0;
    }
    std::nth_element(scratch, scratch + count / 2, scratch + count);
    return count > 0 ? scratch[count / 2] : 0;
}

void input_map::apply(const float* frame, std::size_t n, float* mapped) const
{
    const double steps_per_unit = 1 / (double(step) * median_size(frame, n, mapped));
    for (std::size_t i = 0; i < n; ++i) {
        if (!is_measured(frame[i])) {
            mapped[i] = frame[i];
            continue;
        }
        const auto place =
            float(std::min(std::abs(frame[i]) * steps_per_unit, double(llrs.size())));
        const int above = std::min(int(place), int(llrs.size()) - 1);
        const float low = above > 0 ? llrs[above - 1] : 0;
        mapped[i] =
            std::copysign(low + (place - float(above)) * (llrs[above] - low), frame[i]);
    }
}

} // namespace gr::wbp::core
