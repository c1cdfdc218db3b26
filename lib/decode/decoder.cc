// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/decoder.h"

#include "decode/frame_pipeline.h"
#include "support/denormals.h"
#include "support/error.h"
#include "support/worker_pool.h"

#include <algorithm>
#include <cmath>
#include <thread>

namespace gr::wbp::core
{
namespace
{

/// Shares frames among threads. Large batches keep the lanes full; they shrink towards
/// the end, so that a thread that another block has held up does not keep the rest
/// waiting.
class batch_dealer
{
public:
    batch_dealer(std::size_t frames, std::size_t workers, std::size_t capacity)
        : d_frames(frames),
          d_parts(2 * workers - 1),
          d_least(std::min<std::size_t>((frames + workers - 1) / workers, 128)),
          d_most(capacity)
    {
    }

    bool next(std::size_t& first, std::size_t& count)
    {
        first = d_dealt;
        do {
            const std::size_t left = d_frames - first;
            count = std::min({ std::max(left / d_parts, d_least), d_most, left });
        } while (!d_dealt.compare_exchange_weak(first, first + count));
        return count > 0;
    }

private:
    std::size_t d_frames, d_parts, d_least, d_most;
    std::atomic<std::size_t> d_dealt{ 0 };
};

} // namespace

decoder::decoder(model_ptr model, const decoder_options& options)
    : d_model(std::move(model)), d_plan(plan_for(d_model, options)), d_options(options)
{
    set_min_confidence(options.min_confidence);
    d_pool = std::make_unique<worker_pool>(options.threads);
    for (int worker = 0; worker < d_pool->size(); ++worker)
        d_pipelines.push_back(std::make_unique<frame_pipeline>(*d_plan, options));
}

std::int64_t decoder::search_work() const
{
    std::int64_t work = 0;
    for (const auto& pipeline : d_pipelines)
        work += pipeline->search_work();
    return work;
}

std::size_t decoder::frames_at_a_time(span<const float> llrs) const
{
    // Hard bits get more work. Streams seldom change their kind, so a glance will do.
    const float* const end = llrs.data() + std::min<std::size_t>(llrs.size(), 16);
    const bool hard_bits = std::all_of(llrs.data(), end, [&](float llr) {
        return std::abs(llr) == std::abs(*llrs.data());
    });
    static const std::size_t cores = std::max(std::thread::hardware_concurrency(), 1U);
    constexpr double patience = 3e8;
    return std::size_t(std::max(patience / d_plan->most_work(hard_bits), 1.0)) *
           std::min(d_pipelines.size(), cores);
}

std::size_t decoder::bytes() const
{
    const sparse_matrix& h = d_model->code->h();
    const std::size_t edges = d_plan->runs_bp() ? h.edges() : 0, columns = h.columns();
    const std::size_t lanes = d_pipelines[0]->capacity() >= 64 ? 64 : 4;
    const std::size_t basis = d_plan->search ? columns * h.rows() / 2 : 0;
    return d_model->code->bytes() +
           d_pipelines.size() * ((edges + 4 * columns) * lanes + basis +
                                 4 * sizeof(float) * columns * d_largest_batch + 100000);
}

decoder::~decoder() = default;

int decoder::output_size() const
{
    return d_options.output == output_kind::message ? d_model->code->k()
                                                    : d_model->code->n();
}

void decoder::set_min_confidence(float least)
{
    d_min_confidence = in_range("min_confidence", least, 0.0F, 1.0F);
}

decoder_options decoder::options() const
{
    decoder_options now = d_options;
    now.min_confidence = d_min_confidence;
    return now;
}

void decoder::decode(span<const float> llrs,
                     span<const float> ebn0_db,
                     span<std::uint8_t> bits,
                     span<frame_report> reports)
{
    invariant(d_options.output != output_kind::llr, "bits were asked for");
    const bool message = d_options.output == output_kind::message;
    decode_both(llrs,
                ebn0_db,
                message ? bits : span<std::uint8_t>(),
                message ? span<std::uint8_t>() : bits,
                reports);
}

void decoder::decode_both(span<const float> llrs,
                          span<const float> ebn0_db,
                          span<std::uint8_t> messages,
                          span<std::uint8_t> words,
                          span<frame_report> reports)
{
    share_out({ llrs, ebn0_db, messages, words, {}, reports, d_min_confidence });
}

void decoder::decode(span<const float> llrs,
                     span<const float> ebn0_db,
                     span<float> soft,
                     span<frame_report> reports)
{
    invariant(d_options.output == output_kind::llr, "LLRs were asked for");
    share_out({ llrs, ebn0_db, {}, {}, soft, reports, d_min_confidence });
}

void decoder::share_out(const decoding_call& call)
{
    const std::size_t frames = call.llrs.frames_of(d_model->code->n());
    const auto suits = [frames](const auto& items, std::size_t each) {
        return items.empty() || items.size() >= frames * each;
    };
    const std::size_t n = d_model->code->n(), k = d_model->code->k();
    invariant(suits(call.messages, k) && suits(call.words, n) && suits(call.soft, n) &&
                  suits(call.reports, 1),
              "there is room for the output");
    invariant(suits(call.ebn0_db, 1), "each frame has an SNR");

    // Waking a thread costs about as much as decoding so many frames.
    const std::size_t least_share = std::clamp<std::size_t>(4096 / n, 1, 16);
    const std::size_t workers =
        std::clamp<std::size_t>(frames / least_share, 1, d_pipelines.size());
    d_largest_batch = std::max(d_largest_batch,
                               std::min<std::size_t>(frames, d_pipelines[0]->capacity()));
    batch_dealer dealer(frames, workers, d_pipelines[0]->capacity());
    d_stopped = false;
    d_pool->run(workers, [&](std::size_t /*task*/, int worker) {
        [[maybe_unused]] const denormals_off scope;
        for (std::size_t first = 0, count = 0; !d_stopped && dealer.next(first, count);)
            d_pipelines[worker]->decode(
                call, first, count, { worker == 0 ? d_carry_on : nullptr, d_stopped });
    });
}

} // namespace gr::wbp::core
