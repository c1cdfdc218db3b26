// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::wbp::core
{

/// The processes that share a simulation; all must make the same calls in the same order.
/// This base class is a process on its own.
class cluster
{
public:
    virtual ~cluster() = default;

    virtual int rank() const { return 0; }
    virtual int size() const { return 1; }

    /// The sum of `value` over the ranks below this one.
    virtual std::uint64_t sum_below(std::uint64_t /*value*/) const { return 0; }

    /// Replaces each value by its sum over all ranks.
    virtual void sum(std::uint64_t* /*values*/, std::size_t /*count*/) const {}
};

} // namespace gr::wbp::core
