// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/model.h"

namespace gr::wbp::core
{

/// The paper's bit-wise losses. Soft bit success is soft-BER less 1.
enum class bit_loss { cross_entropy, soft_ber, soft_success };

/// The paper's multi-loss, averaged over bits.
struct multi_loss {
    bit_loss kind = bit_loss::soft_ber;
    double eta = 1; ///< iteration t of T counts eta^(T - t) times as much as the last
    float sharpness = 1; ///< scales the LLRs that the loss sees
};

/// One noisy all-zero codeword, and what backprop() finds for it.
struct training_frame {
    const float* llr = nullptr; ///< for each column of H, positive = 0
    operating_point point;
    float weight = 1; ///< of this frame in every gradient

    float loss = 0;           ///< unweighted; soft-BER stands in for soft bit success
    operating_point gradient; ///< by each member of `point`
};

/// Gradients by the entries of a model's tables.
struct table_gradient {
    std::vector<float> w_msg, w_ch;
};

/// How many frames backprop() takes at once on this CPU: one for each SIMD lane.
int backprop_lanes();

/// The floats of working memory that backprop() needs for this model, zero at first.
std::size_t backprop_memory(const model& trained);

/// Runs every iteration forwards and backwards on up to backprop_lanes() frames, and adds
/// to `tables`. gamma has a gradient only where `damped` is set, and must be below 1.
/// A frame whose gradient overflows counts for nothing.
void backprop(const model& trained,
              const multi_loss& loss,
              bool damped,
              training_frame* frames,
              int count,
              table_gradient& tables,
              std::vector<float>& memory);

} // namespace gr::wbp::core
