// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp/learned_bp.h"
#include "decode/bp/pan_table.h"
#include "decode/frame_io.h"
#include "decode/frame_math.h"
#include "decode/search/effort.h"

namespace gr::wbp::core
{

/// One thread's cascade: a syndrome test, learned BP, then OSD on what is left in doubt.
class frame_pipeline
{
public:
    frame_pipeline(const model& decoder, const decoder_options& options);

    /// The most frames that one call takes.
    int capacity() const { return static_cast<int>(d_jobs.size()); }

    void decode(const float* llr,
                int frames,
                const float* ebn0_db,
                std::uint8_t* output,
                frame_report* reports);

private:
    struct destination {
        std::uint8_t* output;
        frame_report* reports;
    };

    stage settle(const bp_job& job);
    void deliver(const bp_job& job, stage decided_by, int frame, const destination& to);
    frame_report report_on(const bp_job& job, stage decided_by) const;
    const float* soft_output(const bp_job& job, stage decided_by) const;

    /// log2 of the odds that a codeword was sent, rather than random bits.
    float odds_of(const word_fit& fit) const { return float(d_rank) - fit.surprise; }

    const code& d_code;
    decoder_options d_options;
    int d_columns, d_size, d_rank;
    frame_io d_io;
    pan_table d_pan;
    syndrome_test d_syndrome;
    std::optional<learned_bp> d_bp;
    std::unique_ptr<osd_kernel> d_osd;
    float d_trusted_odds = 0;

    std::vector<bp_job> d_jobs;
    std::vector<int> d_job_frames;
    aligned_vector<float> d_inputs, d_outputs;
    std::vector<std::uint64_t> d_words;
};

} // namespace gr::wbp::core
