// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>

namespace gr::wbp::core::ft8
{

/// The value that this share of the values stay below, or 0 if there are none. It
/// reorders them.
template <class Floats>
float quantile(Floats& values, double share)
{
    if (values.empty())
        return 0;
    const auto place = values.begin() + std::ptrdiff_t(share * double(values.size()));
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

} // namespace gr::wbp::core::ft8
