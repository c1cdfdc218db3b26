// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/options.h"
#include "model/model.h"

#include <gnuradio/wbp/types.h>

#include <atomic>
#include <optional>

namespace gr::wbp::core
{

struct decoding_call;
struct decoding_plan;
class frame_pipeline;
class worker_pool;

/// The decoder behind the blocks, the simulator and the trainer's validation. Use each
/// object from one thread at a time:
///
///     decoder receiver(load_model("bch_63_36"));
///     std::vector<std::uint8_t> messages(llrs.size() / 63 * receiver.output_size());
///     receiver.decode(llrs, {}, messages);
class decoder
{
public:
    explicit decoder(model_ptr model, const decoder_options& options = {});
    ~decoder();

    /// Decodes any number of frames of n LLRs, whatever their values, without allocating.
    /// `ebn0_db` has a value for each frame; where it is empty or NaN, the frame's own
    /// LLRs give the SNR. The output takes output_size() items a frame: floats for LLRs,
    /// and otherwise bits. It is faster without `reports`.
    void decode(span<const float> llrs,
                span<const float> ebn0_db,
                span<std::uint8_t> bits,
                span<frame_report> reports = {});
    void decode(span<const float> llrs,
                span<const float> ebn0_db,
                span<float> soft,
                span<frame_report> reports = {});

    /// The same with both outputs of bits, to count errors.
    void decode_both(span<const float> llrs,
                     span<const float> ebn0_db,
                     span<std::uint8_t> messages,
                     span<std::uint8_t> words,
                     span<frame_report> reports);

    /// Any thread may call this, and it holds from the next decode().
    void set_min_confidence(float least);

    /// Counted over all frames so far, in steps of roughly a nanosecond. Unlike a time,
    /// it repeats.
    std::int64_t search_work() const;

    /// As many as it decodes in a fraction of a second, even if they are noise of the
    /// kind that `llrs` starts with, and at least one for each thread.
    std::size_t frames_at_a_time(span<const float> llrs) const;

    /// As decode() does, but it asks `carry_on` several times a second, on this thread.
    /// Returns false if that ended it, and left the output unfinished.
    template <class Item>
    bool decode_while(span<const float> llrs,
                      span<const float> ebn0_db,
                      span<Item> output,
                      span<frame_report> reports,
                      bool (*carry_on)())
    {
        d_carry_on = carry_on;
        decode(llrs, ebn0_db, output, reports);
        d_carry_on = nullptr;
        return !d_stopped;
    }

    /// About how much memory it takes, with its model, after the calls so far.
    std::size_t bytes() const;

    int output_size() const;
    const model_ptr& model() const { return d_model; }
    decoder_options options() const;

private:
    void share_out(const decoding_call& call);

    model_ptr d_model;
    std::shared_ptr<const decoding_plan> d_plan;
    decoder_options d_options;
    bool (*d_carry_on)() = nullptr;
    std::atomic<bool> d_stopped{ false };
    std::size_t d_largest_batch = 1;
    std::atomic<float> d_min_confidence{ 0 };
    std::unique_ptr<worker_pool> d_pool;
    std::vector<std::unique_ptr<frame_pipeline>> d_pipelines;
};

/// The name of the instruction set that decoders use on this CPU.
const char* simd_target();

} // namespace gr::wbp::core
