// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/model.h>

#include "code/catalogue.h"
#include "model/model_file.h"

namespace gr::wbp
{
namespace
{

/// A table with a row for each iteration, cut or padded within each RRD stage.
core::weight_table resized(const core::weight_table& table, int stages, int iterations)
{
    const int trained = table.iterations / stages;
    core::weight_table result{ stages * iterations, table.width, {} };
    for (int stage = 0; stage < stages; ++stage)
        for (int t = 0; t < iterations; ++t) {
            const float* row = table.row(stage * trained + std::min(t, trained - 1));
            result.values.insert(result.values.end(), row, row + table.width);
        }
    return result;
}

model validated(core::model changed)
{
    changed.validate();
    return model(std::make_shared<const core::model>(std::move(changed)));
}

} // namespace

model::model(const std::string& name_or_file) : d_core(core::load_model(name_or_file)) {}

model::model(std::shared_ptr<const core::model> core) : d_core(std::move(core)) {}

model model::from_code(const std::string& name_or_file, const code_options& options)
{
    return validated(core::plain_bp(core::load_code(name_or_file, options)));
}

std::vector<std::string> model::shipped_names() { return core::shipped_model_names(); }

const std::string& model::name() const { return d_core->name; }
int model::n() const { return d_core->code->n(); }
int model::k() const { return d_core->code->k(); }
double model::rate() const { return d_core->code->rate(); }
int model::iterations() const { return d_core->structure.iterations; }
int model::effort() const { return d_core->effort; }

const std::vector<int>& model::info_positions() const
{
    return d_core->code->info_positions();
}

model model::with_iterations(int iterations) const
{
    const int stages = d_core->structure.stages();
    core::check_iterations(iterations, stages);
    core::model changed = *d_core;
    changed.structure.iterations = iterations;
    for (auto* table : { &changed.w_msg, &changed.w_ch })
        if (changed.structure.per_iteration())
            *table = resized(*table, stages, iterations);
    return validated(std::move(changed));
}

model model::with_effort(int effort) const
{
    core::model changed = *d_core;
    changed.effort = effort;
    return validated(std::move(changed));
}

void model::save(const std::string& path) const { core::save_model(*d_core, path); }

} // namespace gr::wbp
