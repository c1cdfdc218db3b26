// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"

#include <gnuradio/wbp/types.h>

#include <string>
#include <string_view>

namespace gr::wbp::core
{

/// The first of the options that describe a file, if any is given, and otherwise null.
const char* given_file_option(const code_options& options);

/// The code in a matrix file. Uses the options that describe a file. `source`
/// names the code, and the file in errors.
code_definition parse_code(std::string_view bytes,
                           const std::string& source,
                           const code_options& options = {});

} // namespace gr::wbp::core
