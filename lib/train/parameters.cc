// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/parameters.h"

#include "support/error.h"
#include "support/names.h"

#include <numeric>

namespace gr::wbp::core
{
namespace
{

const std::vector<std::string> parameter_names = {
    "w_msg", "w_ch", "gamma", "beta", "offset"
};

} // namespace

std::string name_of(parameter which) { return parameter_names[int(which)]; }

parameter parameter_named(const std::string& name)
{
    return enum_named<parameter>(name, parameter_names, "parameter");
}

parameter adaptable_named(const std::string& name)
{
    const parameter which = parameter_named(name);
    if (!is_adaptable(which))
        refuse(name, " cannot follow the SNR, but w_ch can, which has the same effect");
    return which;
}

double mean_value(const model& holder, parameter which, double ebn0_db)
{
    if (!is_adaptable(which))
        return factor_of(holder, which);
    const double value = member_of(holder.at(ebn0_db), which);
    if (!is_weight(which))
        return value;
    const std::vector<float>& weights = table_of(holder, which).values;
    return value * std::accumulate(weights.begin(), weights.end(), 0.0) / weights.size();
}

void set_everywhere(model& holder, parameter which, float value)
{
    if (is_adaptable(which))
        network_of(holder, which).reset();
    const sparse_matrix& h = holder.code->h();
    if (is_weight(which))
        table_of(holder, which) = uniform_table(
            holder.structure, which == parameter::w_msg ? h.edges() : h.columns(), value);
    else
        factor_of(holder, which) = value;
}

} // namespace gr::wbp::core
