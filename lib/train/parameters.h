// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

namespace gr::wbp::core
{

/// The kinds of parameter, and the same view of each.
enum class parameter { w_msg, w_ch, gamma, beta, offset };
inline constexpr std::array all_parameters = { parameter::w_msg,
                                               parameter::w_ch,
                                               parameter::gamma,
                                               parameter::beta,
                                               parameter::offset };

/// Those that can follow the SNR. An offset does so through w_ch.
inline constexpr std::array adaptable_parameters = {
    parameter::w_msg, parameter::w_ch, parameter::gamma, parameter::beta
};

std::string name_of(parameter which);
parameter parameter_named(const std::string& name);
parameter adaptable_named(const std::string& name);

constexpr bool is_weight(parameter which) { return which <= parameter::w_ch; }
constexpr bool is_adaptable(parameter which) { return which != parameter::offset; }

/// Holds a value for each kind of parameter.
template <class Value>
struct by_parameter : std::array<Value, all_parameters.size()> {
    Value& operator[](parameter which) { return this->data()[int(which)]; }
    const Value& operator[](parameter which) const { return this->data()[int(which)]; }
};

/// For adaptable parameters only.
template <class Model>
auto& network_of(Model& holder, parameter which)
{
    auto& pan = holder.pan;
    return *std::array{ &pan.w_msg, &pan.w_ch, &pan.gamma, &pan.beta }[int(which)];
}

/// For weights only.
template <class Model>
auto& table_of(Model& holder, parameter which)
{
    return which == parameter::w_msg ? holder.w_msg : holder.w_ch;
}

/// For all but weights.
template <class Model>
auto& factor_of(Model& holder, parameter which)
{
    return which == parameter::gamma  ? holder.gamma
           : which == parameter::beta ? holder.beta
                                      : holder.offset;
}

/// For adaptable parameters only.
inline float member_of(const operating_point& point, parameter which)
{
    return std::array{
        point.msg_scale, point.ch_scale, point.gamma, point.beta
    }[int(which)];
}

/// A network's output times this is the parameter.
inline double range_of(parameter which)
{
    return is_weight(which) ? parameter_adapter::weight_range : 1;
}

/// The parameter at an SNR; for weights, the mean over the table.
double mean_value(const model& holder, parameter which, double ebn0_db);

/// Sets the parameter everywhere, and removes its network.
void set_everywhere(model& holder, parameter which, float value);

/// The gradient of the damping divides by 1 - gamma.
constexpr float largest_trained_gamma = 0.99F;

} // namespace gr::wbp::core
