// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"

#include <gnuradio/wbp/types.h>

#include <string>
#include <string_view>

namespace gr::wbp::core
{

/// The code in a matrix file. Uses the options generator, transposed and variable.
/// `source` names the code, and the file in errors.
code_definition parse_code(std::string_view bytes,
                           const std::string& source,
                           const code_options& options = {});

} // namespace gr::wbp::core
