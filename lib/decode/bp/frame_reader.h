// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/frame_math.h"
#include "model/model.h"

namespace gr::wbp::core
{

/// Finds the scale of a frame's soft values, which the soft minimum needs.
///
/// A value is worth about its size over 5.5 of a bit, up to one bit, and a code starts to
/// work where its frame is worth k bits. So the *sure size*, at which a frame is worth
/// just that, stands for about the same LLR whatever the gain, the modulation or the
/// share of erased and known bits. The frame PAN refines that LLR, and picks w_msg.
class frame_reader
{
public:
    static constexpr int most_tries = 4;

    /// The model must outlive this.
    explicit frame_reader(const model& decoder);

    struct reading {
        float sure_size;
        frame_figures figures;
    };
    /// A `stride` above 1 takes a sample.
    reading read(const float* levelled, const frame_level& level, int stride = 1) const;

    /// Scales a point's weights for a frame.
    void
    adapt(const float* levelled, const frame_level& level, operating_point& point) const;
    void apply(float sure_size, frame_weights chosen, operating_point& point) const;

    /// Factors on the scale, for further tries at a frame that BP has failed.
    span<const float> other_scales(const float* levelled, const frame_level& level) const;

private:
    /// Of BPSK in white noise, where a code of this rate starts to work.
    float usual_sure_size(float rate) const;
    bool has_marks(const float* levelled) const;
    void describe_checks(const float* levelled, frame_figures& figures) const;

    const model& d_model;
    int d_size;
    float d_k, d_level;
    aligned_vector<float> d_degrees; ///< how many checks each column is in
    float d_singles = 0, d_doubles = 0;
    bool d_is_later_version = false;
    frame_figures d_whole_frame{}; ///< the checks' figures, where no sent bit is erased
};

} // namespace gr::wbp::core
