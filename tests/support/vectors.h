// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

#include <nlohmann/json.hpp>

namespace qa
{

/// A file of tests/data/vectors: double-precision outputs and gradients, positive = 0.
struct test_vector {
    gr::wbp::core::model model;
    nlohmann::json data;
};

std::vector<test_vector> load_vectors();

} // namespace qa
