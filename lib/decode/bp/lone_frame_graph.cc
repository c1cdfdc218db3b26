// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/bp/lone_frame_graph.h"

#include <algorithm>
#include <numeric>

namespace gr::wbp::core
{

lone_frame_graph::lone_frame_graph(const sparse_matrix& h, int lanes)
{
    std::vector<int> rows(h.rows());
    std::iota(rows.begin(), rows.end(), 0);
    std::stable_sort(rows.begin(), rows.end(), [&](int a, int b) {
        return h.row(a).size() > h.row(b).size();
    });

    std::vector<int> edge_slots(h.edges());
    for (int first = 0; first < h.rows(); first += lanes) {
        const int degree = std::max(2, h.row(rows[first]).size());
        const int base = static_cast<int>(slot_columns.size());
        check_group_degrees.push_back(degree);
        check_degrees.resize(first + lanes);
        slot_columns.resize(base + degree * lanes, padded_size(h.columns()));
        for (int lane = 0; lane < std::min(lanes, h.rows() - first); ++lane) {
            const int row = rows[first + lane];
            check_degrees[first + lane] = std::max(2, h.row(row).size());
            for (int i = 0; i < h.row(row).size(); ++i) {
                const int edge = h.row_start()[row] + i;
                edge_slots[edge] = base + i * lanes + lane;
                slot_columns[edge_slots[edge]] = h.edge_column()[edge];
            }
        }
    }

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
