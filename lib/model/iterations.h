// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

namespace gr::wbp::core
{

/// A copy with so many iterations in each RRD stage. Those past the trained ones use the
/// last trained weights.
model with_iterations(model changed, int iterations);

} // namespace gr::wbp::core
