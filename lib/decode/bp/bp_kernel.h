// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp/bp_plan.h"
#include "decode/frame_layout.h"

#include <algorithm>

namespace gr::wbp::core
{

/// One frame's trip through belief propagation.
struct bp_job {
    const float* input;
    std::uint64_t* word; ///< takes the hard decisions
    float* soft;         ///< takes the output, unless null
    operating_point point;
    int iterations; ///< counts up
    bool converged;
    /// Unless null, takes the mean of the outputs of the iterations run, or of RRD's last
    /// stage. Without `mean_if_converged`, only where BP fails, which is quicker.
    float* mean = nullptr;
    bool mean_if_converged = true;

    bool takes_mean() const
    {
        return mean != nullptr && (mean_if_converged || !converged);
    }
};

struct bp_schedule {
    int first_iteration; ///< in the weight tables
    int iterations;
    bool early_stop;
};

/// Weighted belief propagation from zero messages: the decoder, or one stage of RRD.
class bp_kernel
{
public:
    virtual ~bp_kernel() = default;
    virtual void run(bp_job* jobs, int count, const bp_schedule& schedule) = 0;
    virtual bool gains_from_batches() const = 0;
};

inline int largest_check(const sparse_matrix& h)
{
    int largest = 0;
    for (int row = 0; row < h.rows(); ++row)
        largest = std::max(largest, h.row(row).size());
    return largest;
}

/// Every choice gives the same results. Per-edge weights have only the batch kernel, and
/// only integers on the layered schedule have the circulant one.
enum class kernel_choice { fastest, batch, lone, circulant };

/// A kernel for this plan and CPU. The plan must outlive it.
std::unique_ptr<bp_kernel> make_bp_kernel(const bp_plan& plan,
                                          kernel_choice choice = kernel_choice::fastest);

} // namespace gr::wbp::core
