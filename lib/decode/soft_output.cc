// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/soft_output.h"

#include "decode/search/confidence.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{

bool is_far_from_codewords(const sparse_matrix& h, const std::uint64_t* word)
{
    int failed = 0;
    for (int row = 0; row < h.rows(); ++row) {
        bool odd = false;
        for (const int v : h.row(row))
            odd ^= bit_of(word, v);
        failed += odd ? 1 : 0;
    }
    return 30 * failed > h.rows();
}

void run_at_true_scale(learned_bp& bp,
                       const model& used,
                       float level_gain,
                       bp_job& job,
                       std::uint64_t* spare_word)
{
    // The reach says by how much the model's soft minimum takes true LLRs to be scaled.
    const float true_scale = used.soft_min.reach / usual_soft_minimum.reach /
                             (level_gain * used.w_ch.values[0]);
    if (!(true_scale > 0 && true_scale < job.point.ch_scale))
        return;
    job.point.ch_scale = true_scale;
    bp_job again = job;
    again.word = spare_word;
    again.mean = nullptr;
    bp.run(&again, 1);
}

void to_input_scale(const float* received,
                    float level_gain,
                    const model& used,
                    const bp_job& job)
{
    // A PAN of the SNR weighs the input as a part of the estimate.
    const float scale = level_gain * std::max(used.w_ch.values[0], 1e-3F) *
                        (used.reads_frames() ? job.point.ch_scale : 1);
    const float limit = job.point.input_limit * bits_per_nat / scale;
    for (int v = 0; v < used.code->h().columns(); ++v) {
        const float total = job.soft[v] / scale;
        const float whole =
            total + (received[v] - std::clamp(received[v], -limit, limit));
        // A codeword that overrules a strong input keeps its sign.
        job.soft[v] = job.converged && whole * total < 0 ? total : whole;
    }
}

void add_search(
    const std::uint64_t* word, float odds, bool keeps_signs, int columns, float* soft)
{
    const float least = keeps_signs ? 1e-3F : -HUGE_VALF, log_odds = std::log2(odds);
    for (int v = 0; v < columns; ++v) {
        const float sign = bit_of(word, v) ? -1 : 1;
        const float agreement = sign * soft[v];
        soft[v] = sign *
                  std::max(log2_sum(agreement, log_odds + log2_sum(agreement, 0)), least);
    }
}

} // namespace gr::wbp::core
