// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_layout.h"

namespace gr::wbp::core
{

/// The Tanner graph laid out for one frame: a check, or a bit, in each lane.
/// An edge has a slot: lane + lanes * (steps before its group + its place in the check).
struct lone_frame_graph {
    lone_frame_graph(const sparse_matrix& h, check_schedule schedule, int lanes);

    /// Checks of one layer and of like degree share a group; shorter ones are padded.
    std::vector<int> check_group_degrees;
    /// For each lane of each group. A check on one bit counts one slot of padding as a
    /// second input, which is clipped like any other.
    std::vector<int> check_degrees;
    /// Each slot's bit. Padding reads padded_size(columns), which is past every bit.
    aligned_vector<std::int32_t> slot_columns;

    /// Bits are grouped in their own order.
    std::vector<int> bit_group_degrees;
    /// The slots of each bit's edges, in row order. Padding reads the slot past the last.
    aligned_vector<std::int32_t> bit_slots;
};

} // namespace gr::wbp::core
