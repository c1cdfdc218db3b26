// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp/bp_plan.h"
#include "decode/bp/frame_reader.h"
#include "decode/bp/pan_table.h"
#include "decode/frame_io.h"
#include "decode/options.h"
#include "decode/search/search_plan.h"

#include <memory>
#include <optional>

namespace gr::wbp::core
{

/// All that a model needs to decode, and that no frame changes. Any number of threads
/// share one, each with a frame_pipeline of its own.
struct decoding_plan {
    /// Of the options, it takes the iterations, the effort and the OSD order.
    decoding_plan(model_ptr given, const decoder_options& options);

    model_ptr given;
    bp_plan bp; ///< with the model as those options change it
    std::optional<int> osd_order;
    float level;
    int distance; ///< the code's, where the search has algebra, and else the most it can
                  ///< be
    pan_table pan;
    std::optional<frame_reader> reader;
    syndrome_test syndrome;
    bit_writer message_writer, word_writer;
    std::optional<search_plan> search;
    std::optional<search_plan> without_crc; ///< finds the frames that are for others

    const model& used() const { return bp.decoder(); }
    bool runs_bp() const { return used().structure.iterations > 0 && !osd_order; }

    /// For one frame, in steps of roughly a nanosecond.
    double most_work(bool hard_bits) const;
};

using plan_ptr = std::shared_ptr<const decoding_plan>;

/// The plan that other decoders of this model use, or else a new one.
plan_ptr plan_for(const model_ptr& decoded, const decoder_options& options);

} // namespace gr::wbp::core
