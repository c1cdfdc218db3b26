// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

#include <string_view>

namespace gr::wbp::core
{

constexpr const char* model_format = "gr-wbp model";
/// The newest. A file gets the oldest version that can hold its model.
constexpr int model_format_version = 2;

std::string format_model(const model& saved);

/// `source` names the text in errors.
model parse_model(std::string_view bytes, const std::string& source);

/// A shipped model by name, or a parameter file.
model_ptr load_model(const std::string& name_or_file);

void save_model(const model& saved, const std::string& path);

std::vector<std::string> shipped_model_names();

} // namespace gr::wbp::core
