// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp/learned_bp.h"
#include "decode/frame_math.h"
#include "decode/plan.h"
#include "decode/search/guided_search.h"

#include <boost/core/noinit_adaptor.hpp>

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::wbp::core
{

/// The arguments of decoder::decode(), of which any output may be empty.
struct decoding_call {
    span<const float> llrs, ebn0_db;
    span<std::uint8_t> messages, words;
    span<float> soft;
    span<frame_report> reports;
    float min_confidence;
};

/// How a call is ended early. Any thread sees `stopped`, and one may have the question.
struct stop_request {
    bool (*carry_on)();
    std::atomic<bool>& stopped;
};

/// One thread's cascade: a syndrome test, learned BP, then a search on what is in doubt.
class frame_pipeline
{
public:
    /// The plan must outlive this.
    frame_pipeline(const decoding_plan& plan, const decoder_options& options);

    /// The most frames that one call takes.
    int capacity() const { return static_cast<int>(d_jobs.size()); }

    void decode(const decoding_call& call,
                std::size_t first,
                std::size_t frames,
                const stop_request& stop);

    std::int64_t search_work() const { return d_search ? d_search->work() : 0; }

private:
    /// A frame beside its bp_job.
    struct frame {
        std::size_t index;
        float *received, *levelled;
        frame_level level;
    };

    void
    finish(const frame& held, const bp_job& job, stage so_far, const decoding_call& to);
    void ask_now_and_then(const bp_job& last, const stop_request& stop);
    void try_other_scales(const frame& held, bp_job& job);
    bool search(const frame& held, const bp_job& job, float min_confidence);
    frame_report report_on(const frame& held,
                           const bp_job& job,
                           stage decided_by,
                           float min_confidence) const;
    bool is_rated(float min_confidence) const
    {
        return d_options.full_reports || min_confidence > 0;
    }
    void find_stranger(const frame& held, const bp_job& job);
    bool is_found() const;
    bool is_within_half_distance(const frame& held) const;
    float odds_of_best() const;
    void make_soft_output(const frame& held, bp_job job);

    const decoding_plan& d_plan;
    const code& d_code;
    decoder_options d_options;
    int d_columns, d_size;
    bool d_gain_control;
    frame_io d_io;
    std::optional<learned_bp> d_bp;
    std::optional<guided_search> d_search, d_search_without_crc;
    std::unique_ptr<basis_search> d_textbook;

    std::int64_t d_other_work = 0, d_asked_at = 0;

    // What is known of the frame in hand.
    candidate_list d_candidates, d_strangers;
    frame_evidence::stranger d_stranger;
    frame_evidence d_evidence{};
    word_fit d_fit{};

    std::vector<bp_job> d_jobs;
    std::vector<frame> d_frames;
    /// Left unwritten, so that only the frames that calls use take any memory.
    using frame_store =
        std::vector<float, boost::noinit_adaptor<aligned_vector<float>::allocator_type>>;
    frame_store d_received, d_levelled, d_outputs, d_means;
    std::vector<std::uint64_t> d_words, d_spare_word;
};

} // namespace gr::wbp::core
