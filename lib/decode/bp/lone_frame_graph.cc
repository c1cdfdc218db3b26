// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/bp/lone_frame_graph.h"

#include <algorithm>
#include <cstddef>
#include <vector>

namespace gr::wbp::core
{
namespace
{

/// Sets of checks that can be updated at once, each with its largest checks first. The
/// layered schedule goes row by row, so a check comes after the earlier ones that share a
/// bit with it.
row_list layers_of(const sparse_matrix& h, check_schedule schedule)
{
    row_list layers;
    std::vector<std::size_t> first_free(h.columns());
    for (int row = 0; row < h.rows(); ++row) {
        std::size_t layer = 0;
        for (const int v : h.row(row))
            layer = std::max(layer, first_free[v]);
        if (schedule == check_schedule::layered)
            for (const int v : h.row(row))
                first_free[v] = layer + 1;
        layers.resize(std::max(layers.size(), layer + 1));
        layers[layer].push_back(row);
    }
    for (std::vector<int>& rows : layers)
        std::stable_sort(rows.begin(), rows.end(), [&](int a, int b) {
            return h.row(a).size() > h.row(b).size();
        });
    return layers;
}

} // namespace

lone_frame_graph::lone_frame_graph(const sparse_matrix& h,
                                   check_schedule schedule,
                                   int lanes)
{
    std::vector<int> edge_slots(h.edges());
    const auto add_group = [&](const int* rows, int count) {
        const int degree = std::max(2, h.row(*rows).size());
        const int base = static_cast<int>(slot_columns.size());
        check_group_degrees.push_back(degree);
        slot_columns.resize(base + degree * lanes, padded_size(h.columns()));
        for (int lane = 0; lane < count; ++lane) {
            const int row = rows[lane];
            check_degrees.push_back(std::max(2, h.row(row).size()));
            for (int i = 0; i < h.row(row).size(); ++i) {
                const int edge = h.row_start()[row] + i;
                edge_slots[edge] = base + i * lanes + lane;
                slot_columns[edge_slots[edge]] = h.edge_column()[edge];
            }
        }
        check_degrees.resize(check_group_degrees.size() * lanes);
    };
    for (const std::vector<int>& rows : layers_of(h, schedule))
        for (int first = 0; first < int(rows.size()); first += lanes)
            add_group(&rows[first], std::min(lanes, int(rows.size()) - first));

    std::vector<std::vector<int>> slots_of(padded_size(h.columns()));
    for (int edge = 0; edge < h.edges(); ++edge)
        slots_of[h.edge_column()[edge]].push_back(edge_slots[edge]);
    for (int first = 0; first < h.columns(); first += lanes) {
        std::size_t degree = 0;
        for (int v = first; v < first + lanes; ++v)
            degree = std::max(degree, slots_of[v].size());
        bit_group_degrees.push_back(static_cast<int>(degree));
        for (std::size_t i = 0; i < degree; ++i)
            for (int v = first; v < first + lanes; ++v)
                bit_slots.push_back(i < slots_of[v].size() ? slots_of[v][i]
                                                           : int(slot_columns.size()));
    }
}

} // namespace gr::wbp::core
