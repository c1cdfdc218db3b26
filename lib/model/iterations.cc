// SPDX-License-Identifier: GPL-3.0-or-later
#include "model/iterations.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

/// A table with a row for each iteration, cut or padded within each RRD stage.
weight_table resized(const weight_table& table, int stages, int iterations)
{
    const int trained = table.iterations / stages;
    weight_table result{ stages * iterations, table.width, {} };
    for (int stage = 0; stage < stages; ++stage)
        for (int t = 0; t < iterations; ++t) {
            const float* row = table.row(stage * trained + std::min(t, trained - 1));
            result.values.insert(result.values.end(), row, row + table.width);
        }
    return result;
}

} // namespace

model with_iterations(model changed, int iterations)
{
    const int stages = changed.structure.stages();
    check_iterations(iterations, stages);
    changed.structure.iterations = iterations;
    if (changed.structure.per_iteration())
        for (auto* table : { &changed.w_msg, &changed.w_ch })
            *table = resized(*table, stages, std::max(iterations, 1));
    return changed;
}

} // namespace gr::wbp::core
