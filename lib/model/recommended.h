// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

#include <string>

namespace gr::wbp::core
{

enum class matrix_origin { chosen, name, file };

/// The one place that picks a decoder for a code, by its traits. It borrows the weights
/// of a shipped model, and unless the matrix was chosen, may run on a better one.
/// `parent` may name the shipped model from whose code this one was made.
model recommended_model(const code_ptr& given,
                        matrix_origin matrix,
                        const std::string& parent = {});

/// The decoder of all but the smallest LDPC codes, with its frame PAN.
model ldpc_model(const code_ptr& decoded);

} // namespace gr::wbp::core
