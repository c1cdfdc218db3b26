// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"

#include <optional>

namespace gr::wbp::core
{

/// The code of that name, or nothing if it is not written like one. Refuses sizes that
/// the family does not have. The matrix is the family's standard one if `standard`, and
/// otherwise its sparser, usually right-regular one.
std::optional<code_definition> named_code(const std::string& name, bool standard);

/// Whether named_code() gives the standard matrix for this name when asked to.
bool has_standard_matrix(const std::string& name);

/// "; did you mean ...?" or "".
std::string suggest_code(const std::string& mistyped);

} // namespace gr::wbp::core
