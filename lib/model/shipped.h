// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/probe.h"
#include "model/model.h"
#include "support/error.h"

#include <string>
#include <vector>

namespace gr::wbp::core
{

struct misplaced_options : input_error {
    explicit misplaced_options(const std::string& model)
        : input_error(
              "model '" + model +
              "' holds its own code; code options go with a code's name or a matrix file")
    {
    }
};

/// A shipped model by name, a parameter file, or else the recommended decoder for the
/// code of that name or in that matrix file. Only those two take options.
model_ptr load_model(const std::string& name_or_file, const code_options& options = {});

/// The recommended decoder for an encoder that takes k bits.
model_ptr
model_of_encoder(const encoder_function& encoder, int k, const code_options& options);

std::vector<std::string> shipped_model_names();
std::string shipped_file(const std::string& name);

} // namespace gr::wbp::core
