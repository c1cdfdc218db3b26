// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace gr::wbp::core
{

/// Copies one frame of n items, unless `from` is empty.
template <class Item>
void append_frame(std::vector<Item>& to,
                  const std::vector<Item>& from,
                  std::size_t frame,
                  std::size_t n)
{
    if (!from.empty())
        to.insert(to.end(), from.begin() + frame * n, from.begin() + (frame + 1) * n);
}

} // namespace gr::wbp::core
