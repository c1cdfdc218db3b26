// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

#include <string_view>

namespace gr::wbp::core
{

constexpr const char* model_format = "gr-wbp model";
/// The newest. A file gets the oldest version that can hold its model.
constexpr int model_format_version = 4;

std::string format_model(const model& saved);

/// Whether a file means to be one, however damaged, and not a matrix.
bool looks_like_model(std::string_view bytes, const std::string& path);

/// `source` names the text in errors. A code `instead` takes the place of the file's.
model parse_model(std::string_view bytes,
                  const std::string& source,
                  const code_ptr& instead = {});

void save_model(const model& saved, const std::string& path);

} // namespace gr::wbp::core
