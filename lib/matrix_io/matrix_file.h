// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "matrix_io/sparse_matrix.h"

#include <gnuradio/wbp/types.h>

#include <string_view>

namespace gr::wbp::core
{

/// The matrix in a file of any supported format, recognised from its content. Uses the
/// options transposed and variable. `source` names the file in errors.
sparse_matrix parse_matrix(std::string_view bytes,
                           const std::string& source,
                           const code_options& options = {});

/// MacKay's alist format.
std::string format_alist(const sparse_matrix& h);

} // namespace gr::wbp::core
