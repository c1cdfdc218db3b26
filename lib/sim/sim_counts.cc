// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/sim_counts.h"

#include <cstring>

namespace gr::wbp::core
{

static_assert(sizeof(sim_counts) == sizeof(sim_counts::numbers));

sim_counts::numbers sim_counts::flatten() const
{
    numbers flat;
    std::memcpy(flat.data(), this, sizeof flat);
    return flat;
}

sim_counts sim_counts::from(const numbers& flat)
{
    sim_counts counts;
    std::memcpy(static_cast<void*>(&counts), flat.data(), sizeof flat);
    return counts;
}

sim_counts& sim_counts::operator+=(const sim_counts& more)
{
    numbers sum = flatten();
    const numbers added = more.flatten();
    for (std::size_t i = 0; i < sum.size(); ++i)
        sum[i] += added[i];
    return *this = from(sum);
}

} // namespace gr::wbp::core
