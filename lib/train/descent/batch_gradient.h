// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp/frame_reader.h"
#include "train/descent/tilted_source.h"
#include "train/plan.h"

namespace gr::wbp::core
{

class worker_pool;

/// The loss of one batch of fresh noise, and its gradient. Work is cut up and summed in a
/// fixed order, so the result does not depend on the number of threads.
class batch_gradient
{
public:
    batch_gradient(const training_plan& plan,
                   const std::vector<double>& faded_bits,
                   std::uint64_t seed,
                   worker_pool& pool);

    /// Each SNR's mean loss counts `emphasis` times in the gradient.
    void compute(const model& trained,
                 std::uint64_t step,
                 const multi_loss& loss,
                 const std::vector<double>& emphasis);

    /// The mean at each SNR, without emphasis.
    const std::vector<double>& losses() const { return d_losses; }

    /// Each number of this model is the gradient by the same number of the trained one.
    model& gradient() { return d_gradient; }

private:
    struct worker_memory {
        weighted_frames drawn;
        std::vector<float> llrs, tape;
        aligned_vector<float> levelled;
    };

    /// Frames are ordered by SNR; these convert between the two.
    int first_frame_of(std::size_t point) const;
    std::size_t point_of(int frame) const;

    float scale(float* llr, aligned_vector<float>& padded) const;
    void draw(std::uint64_t step, int first, int count, worker_memory& memory);
    void sum_tables();
    void sum_frames(const model& trained);

    const training_plan& d_plan;
    worker_pool& d_pool;
    std::vector<tilted_source> d_sources;
    std::vector<worker_memory> d_workers;
    std::vector<training_frame> d_frames;
    std::vector<float> d_frame_weights; ///< of the importance sampling alone
    std::vector<float> d_frame_w_msg;
    std::optional<frame_reader> d_reader;
    std::vector<table_gradient> d_parts; ///< one for each task
    std::vector<double> d_losses;
    model d_gradient;
};

} // namespace gr::wbp::core
