// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/decoder.h>

#include "blocks/common/bits.h"
#include "blocks/common/live_decoder.h"
#include "blocks/common/model_port.h"
#include "blocks/common/stream_break.h"
#include "blocks/stream/frame_aligner.h"
#include "blocks/stream/frame_finder.h"
#include "blocks/stream/llr_input.h"
#include "blocks/stream/report_ports.h"
#include "blocks/stream/stream_ports.h"
#include "blocks/stream/stream_snr.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <thread>
#include <utility>

namespace gr::wbp
{
namespace
{

template <class Out>
class decoder_impl : public decoder_blk<Out>
{
public:
    decoder_impl(const wbp::model& model,
                 const typename decoder_blk<Out>::options& settings,
                 const core::decoder_options& decoding)
        : gr::block(
              "wbp_decoder",
              io_signature::make(1, 1, int(core::format_of(settings.input).item.width)),
              outputs_with_reports(sizeof(Out))),
          d_decoder(model, decoding),
          d_n(model.n()),
          d_size(d_decoder.current()->output_size()),
          d_source(settings.source),
          d_report_tags(settings.report_tags),
          d_low_latency(settings.low_latency),
          d_snr(model.rate()),
          d_input(llr_input(
              *this, *this->d_logger, d_n, settings.input, settings.positive_is_one)),
          d_output(d_size, settings.packed),
          d_aligner(d_n, settings.sync_tag, settings.frames_per_sync),
          d_finder(d_n, settings.positive_is_one),
          d_model_port(*this,
                       *this->d_logger,
                       model_port::stream_patience,
                       [this](const wbp::model& next) { set_model(next); })
    {
        d_snr.set(settings.ebn0_db);
        d_snrs.reserve(most_frames());
        d_reports.reserve(most_frames());
        this->set_output_multiple(d_output.frame_items());
        this->set_relative_rate(d_size * (settings.packed ? 1 : 8),
                                d_n * (settings.input == input_type::packed ? 1 : 8));
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
        this->message_port_register_in(keys::snr);
        this->set_msg_handler(keys::snr, snr_handler(this, model.rate()));
    }

    wbp::model model() const override { return d_decoder.model(); }

    void set_model(const wbp::model& next) override
    {
        require_same_size(model(), next);
        d_decoder.set_model(next);
    }

    std::optional<double> ebn0_db() const override
    {
        const float db = d_snr.current();
        return std::isnan(db) ? std::nullopt : std::optional<double>(db);
    }

    void set_ebn0_db(std::optional<double> db) override { d_snr.set(db); }
    void set_min_confidence(float least) override { d_decoder.set_min_confidence(least); }
    void set_threads(int threads) override { d_decoder.set_threads(threads); }
    std::uint64_t skipped_samples() const override { return d_skipped; }

    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        d_break.look_before(*this);
        ask_for_buffers();
        return true;
    }

    bool start() override
    {
        this->set_output_multiple(d_output.frame_items());
        d_model_port.load_unread();
        const stream_gap gap = d_break.look_after(*this);
        if (gap.new_run)
            d_snr.forget_tags();
        if (gap.anywhere())
            d_output.drop();
        if (gap.breaks_input())
            cross(gap);
        return true;
    }

    bool stop() override
    {
        d_model_port.finish_loading();
        return true;
    }

    void forecast(int /*outputs*/, gr_vector_int& required) override
    {
        required[0] = last_byte_is_due() ? 0 : d_input.items_needed();
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const bool last = last_byte_is_due();
        std::size_t most =
            std::min({ d_output.frames_in(room), std::size_t(room), most_frames() });
        const float* llr = d_input.read(inputs[0], available[0], most);
        const std::uint64_t first = d_input.first(), end = d_input.end();
        most =
            std::min(most, d_decoder.current()->frames_at_a_time({ llr, end - first }));
        auto* out = static_cast<Out*>(d_output.begin(outputs[0], most));
        d_next_tag = d_input.tags().begin();

        std::uint64_t position = first;
        std::size_t done = 0;
        while (done < most && position < end) {
            const std::size_t frames = std::min(most - done, d_finder.most_frames());
            const auto step =
                d_aligner.next(position, end, frames, d_next_tag, d_input.tags().end());
            if (step.at_tag)
                d_finder.end();
            if (step.frames > 0) {
                decode(
                    llr + (position - first), position, step.frames, out, outputs, done);
            } else if (step.skip > 0) {
                follow_tags_before(position + step.skip);
                d_skipped += step.skip;
            } else {
                break;
            }
            position += step.skip + step.frames * d_n;
            done += step.frames;
        }

        d_input.advance(position - first);
        this->produce(0, d_output.finish(outputs[0], done, last));
        for (std::size_t port = 1; port < outputs.size(); ++port)
            this->produce(port, done);
        return gr::block::WORK_CALLED_PRODUCE;
    }

private:
    /// For one call to work.
    std::size_t most_frames() const { return d_low_latency ? 64 : 4096; }

    /// GNU Radio makes room for two output multiples on both sides. Until start(), that
    /// is a frame for each thread, since the usual buffers hold only one long frame.
    void ask_for_buffers()
    {
        const long chosen = d_low_latency ? 1 : d_decoder.options().threads;
        const long cores = std::max(1U, std::thread::hardware_concurrency());
        this->set_output_multiple(d_output.frame_items() * (chosen > 0 ? chosen : cores));

        constexpr long page = 4096;
        const long least = 2L * this->output_multiple();
        for (int port = 0; port < this->output_signature()->max_streams(); ++port) {
            const long limit = this->max_output_buffer(port);
            if (limit > 0) // GNU Radio would refuse one that is too small.
                this->set_max_output_buffer(port, std::max(limit, least));
            else if (d_low_latency && this->min_output_buffer(port) <= 0)
                this->set_max_output_buffer(port, (2 * least + page - 1) / page * page);
        }
    }

    bool last_byte_is_due() const { return d_output.holds_bits() && d_input.exhausted(); }

    /// Counts on through the samples that were lost, and has the finder check the result.
    void cross(const stream_gap& gap)
    {
        const std::uint64_t passed = d_input.drop(gap.lost_items.value_or(0));
        const bool was_running_free = d_aligner.runs_free();
        d_aligner.shift(0, passed);
        const std::size_t guess = gap.lost_items ? d_aligner.pending_shift() : 0;
        // In a new run, the source may well have gone back to its start.
        const bool trusted = gap.lost_items && !gap.new_run && was_running_free;
        if (!trusted)
            d_aligner.begin_stream();
        d_finder.end();
        constexpr std::size_t frames_for_a_tag = 64;
        if ((gap.upstream || passed > 0) && d_aligner.runs_free())
            d_finder.begin(trusted ? 0 : guess,
                           d_aligner.follows_tags() ? frames_for_a_tag : 0);
    }

    /// Decodes frames that lie end to end from `position`, after the `done` of this call.
    void decode(const float* llr,
                std::uint64_t position,
                std::size_t frames,
                Out* out,
                gr_vector_void_star& outputs,
                std::size_t done)
    {
        const frame_grid from{ position, d_n };
        const frame_grid to{ d_output.next_bit(this->nitems_written(0)) + done * d_size,
                             d_size };
        const auto first_tag = d_next_tag;
        d_snrs.resize(frames);
        for (std::size_t frame = 0; frame < frames; ++frame) {
            follow_tags_before(position + frame * d_n + 1);
            d_snrs[frame] = d_snr.current();
        }
        follow_tags_before(position + frames * d_n);
        for (auto tag = first_tag; tag != d_next_tag; ++tag)
            this->add_item_tag(0, d_output.on_its_item(in_same_frame(*tag, from, to)));

        d_reports.resize(d_report_tags || outputs.size() > 1 ? frames : 0);
        const auto decoder = d_decoder.current();
        decoder->decode({ llr, frames * d_n },
                        { d_snrs.data(), d_source == snr_source::blind ? 0 : frames },
                        { out + done * d_size, frames * d_size },
                        d_reports);
        if (const char* doubt = d_sign_check.look({ llr, frames * d_n }))
            this->d_logger->warn("{:s}", doubt);
        obey(d_finder.examine(decoder->model(), llr, frames));
        write_reports(outputs, done, d_reports);
        for (std::size_t frame = 0; d_report_tags && frame < frames; ++frame)
            tag_report(d_output.item_of(to.first + frame * d_size), d_reports[frame]);
    }

    void obey(const frame_finder::verdict& verdict)
    {
        for (std::size_t i = 0; verdict.out_of_step && i < d_reports.size(); ++i) {
            d_reports[i].ok = false;
            d_reports[i].confidence = 0;
        }
        d_aligner.shift(verdict.skip);
        if (verdict.failed && !std::exchange(d_warned, true))
            this->d_logger->warn(
                "GNU Radio dropped samples when the flowgraph was unlocked or started "
                "again, and the frames since do not show where they start. They may be "
                "wrong, even if marked ok. Set a sync tag, or restart the source at a "
                "frame");
    }

    void tag_report(std::uint64_t offset, const frame_report& report)
    {
        auto entries = with_report(pmt::make_dict(), report);
        for (; pmt::is_pair(entries); entries = pmt::cdr(entries))
            this->add_item_tag(0, offset, pmt::caar(entries), pmt::cdar(entries));
    }

    void follow_tags_before(std::uint64_t end)
    {
        for (; d_next_tag != d_input.tags().end() && d_next_tag->offset < end;
             ++d_next_tag)
            if (d_source == snr_source::tags)
                d_snr.follow(*d_next_tag);
    }

    live_decoder d_decoder;
    const std::size_t d_n, d_size; // of a frame that comes in, and that goes out
    const snr_source d_source;
    const bool d_report_tags, d_low_latency;
    stream_snr d_snr;
    frame_input<float> d_input;
    core::sign_check d_sign_check;
    bit_output d_output;
    frame_aligner d_aligner;
    frame_finder d_finder;
    stream_break d_break;
    model_port d_model_port;
    std::atomic<std::uint64_t> d_skipped{ 0 };
    bool d_warned = false;
    std::vector<tag_t>::const_iterator d_next_tag;
    std::vector<float> d_snrs;
    std::vector<frame_report> d_reports;
};

} // namespace

template <class Out>
typename decoder_blk<Out>::sptr decoder_blk<Out>::make_with(const wbp::model& model,
                                                            const options& settings)
{
    if ((settings.output == output_kind::llr) != std::is_same_v<Out, float>)
        core::refuse("decoder_ff gives LLRs, and decoder_fb a message or a codeword");
    core::decoder_options decoding = decoding_of(settings);
    decoding.threads = settings.threads;
    return gnuradio::make_block_sptr<decoder_impl<Out>>(model, settings, decoding);
}

template <class Out>
typename decoder_blk<Out>::sptr decoder_blk<Out>::make(const wbp::model& model,
                                                       output_kind output,
                                                       std::optional<double> ebn0_db,
                                                       snr_source source,
                                                       float min_confidence,
                                                       int threads,
                                                       const std::string& sync_tag,
                                                       int frames_per_sync,
                                                       bool report_tags,
                                                       bool early_stop,
                                                       bool positive_is_one)
{
    return make_with(model,
                     { output,
                       ebn0_db,
                       source,
                       min_confidence,
                       threads,
                       sync_tag,
                       frames_per_sync,
                       report_tags,
                       early_stop,
                       positive_is_one });
}

template class decoder_blk<std::uint8_t>;
template class decoder_blk<float>;

} // namespace gr::wbp
