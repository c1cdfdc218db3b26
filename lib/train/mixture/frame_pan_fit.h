// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "train/plan.h"

#include <functional>
#include <optional>

namespace gr::wbp::core
{

/// `train --mixture`: the soft minimum in bytes for the origin's code, with a frame PAN
/// that is trained on many standards' codes and kinds of input. Rounds of mapping
/// random cases alternate with fitting the network to all the maps so far. Returns
/// nothing once `carry_on` has returned false.
std::optional<model> train_on_mixture(const training_origin& origin,
                                      const training_options& options,
                                      int threads,
                                      const std::function<bool()>& carry_on);

} // namespace gr::wbp::core
