// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"

#include <gnuradio/wbp/types.h>

namespace gr::wbp::core
{

/// A code by name (`bch_63_36`), by name and matrix (`bch_63_36:cr`) or from a matrix
/// file.
code_ptr load_code(const std::string& name_or_file, const code_options& options = {});

} // namespace gr::wbp::core
