// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"
#include "support/random.h"

#include <array>
#include <vector>

namespace gr::wbp::core
{

/// What decoding one kind of frame costs, on a grid of the frame PAN's choices. It stands
/// in for the decoder in gradient descent, since bytes and early stop have no gradient.
struct cost_map {
    static constexpr std::array<int, 2> points = { 5, 4 };
    static constexpr frame_network::choice spacing = { 0.17F, 0.2F };

    frame_figures figures{}; ///< their mean
    frame_network::choice corner{};
    /// Iterations and lost frames, over those of the best point.
    std::array<std::array<float, points[1]>, points[0]> costs{};

    /// Of the cost. Outside the grid, it never leads further away.
    frame_network::choice gradient_at(const frame_network::choice& chosen) const;
};

/// Draws an input_case, and maps it around what `decoder` chooses: once where the code
/// starts to work, and once above. Gives nothing for a case that cannot be decoded.
std::vector<cost_map> map_random_case(model decoder, seeded_random random);

} // namespace gr::wbp::core
