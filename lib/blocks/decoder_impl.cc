// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/decoder.h>

#include "blocks/frame_aligner.h"
#include "blocks/live_decoder.h"
#include "blocks/stream_break.h"
#include "blocks/stream_ports.h"

#include <atomic>
#include <cmath>

namespace gr::wbp
{
namespace
{

constexpr int output_ports = 6;
constexpr std::size_t max_batch = 4096;
constexpr float unknown_snr = std::numeric_limits<float>::quiet_NaN();

/// Writes one member of each report to an optional output, if that is connected.
template <class Item, class Member>
void write_reports(gr_vector_void_star& outputs,
                   std::size_t port,
                   std::size_t first,
                   const std::vector<frame_report>& reports,
                   Member frame_report::* member)
{
    if (port < outputs.size())
        for (std::size_t i = 0; i < reports.size(); ++i)
            static_cast<Item*>(outputs[port])[first + i] = Item(reports[i].*member);
}

template <class Out>
class decoder_impl : public decoder_blk<Out>
{
public:
    decoder_impl(const wbp::model& model,
                 const core::decoder_options& decoding,
                 snr_source source,
                 frame_aligner aligner,
                 bool report_tags)
        : gr::block("wbp_decoder",
                    io_signature::make(1, 1, sizeof(float)),
                    io_signature::makev(1, output_ports, { sizeof(Out), 1, 4, 1, 4, 4 })),
          d_decoder(model, decoding),
          d_n(model.n()),
          d_output_size(d_decoder.current()->output_size()),
          d_rate(model.rate()),
          d_source(source),
          d_report_tags(report_tags),
          d_aligner(std::move(aligner))
    {
        d_snrs.reserve(max_batch);
        d_reports.reserve(max_batch);
        this->set_output_multiple(d_output_size);
        request_large_buffers();
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
        this->message_port_register_in(keys::snr);
        this->set_msg_handler(keys::snr, snr_handler(this, d_rate));
        this->message_port_register_in(keys::model);
        this->set_msg_handler(keys::model, model_handler(this, *this->d_logger));
    }

    wbp::model model() const override { return d_decoder.model(); }

    void set_model(const wbp::model& next) override
    {
        require_same_size(model(), next);
        d_decoder.set_model(next);
    }

    std::optional<double> ebn0_db() const override
    {
        const float db = d_ebn0_db;
        return std::isnan(db) ? std::nullopt : std::optional<double>(db);
    }

    void set_ebn0_db(std::optional<double> db) override
    {
        d_ebn0_db = db ? checked_snr_db(*db) : unknown_snr;
    }

    void set_min_confidence(float least) override { d_decoder.set_min_confidence(least); }
    void set_threads(int threads) override { d_decoder.set_threads(threads); }
    std::uint64_t skipped_samples() const override { return d_skipped; }

    bool start() override
    {
        if (d_break.happened(*this))
            d_aligner.begin_stream();
        this->set_relative_rate(d_output_size, d_n);
        return true;
    }

    bool stop() override
    {
        // A restart allocates anew, and GNU Radio has noted the old sizes as limits.
        for (int port = 0; port < output_ports; ++port)
            if (this->max_output_buffer(port) >= this->min_output_buffer(port))
                this->set_max_output_buffer(port, -1);
        request_large_buffers();
        return true;
    }

    void forecast(int /*outputs*/, gr_vector_int& required) override
    {
        required[0] = d_n;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::uint64_t start = this->nitems_read(0), end = start + available[0];
        const std::size_t max_frames = std::min(room / d_output_size, max_batch);
        this->get_tags_in_range(d_tags, 0, start, end);
        d_next_tag = d_tags.begin();

        std::uint64_t position = start;
        std::size_t done = 0;
        while (done < max_frames && position < end) {
            const auto step = d_aligner.next(
                position, end, max_frames - done, d_next_tag, d_tags.cend());
            if (step.frames > 0) {
                const auto* llr =
                    static_cast<const float*>(inputs[0]) + (position - start);
                decode(llr, position, step.frames, outputs, done);
            } else if (step.skip > 0) {
                follow_tags_before(position + step.skip);
                d_skipped += step.skip;
            } else {
                break;
            }
            position += step.skip + step.frames * d_n;
            done += step.frames;
        }

        this->consume_each(position - start);
        if (done == 0)
            return 0;
        for (std::size_t port = 0; port < outputs.size(); ++port)
            this->produce(port, port == 0 ? done * d_output_size : done);
        return gr::block::WORK_CALLED_PRODUCE;
    }

private:
    /// Default buffers hold so few frames that the decoder would lose a fifth of its
    /// speed. GNU Radio sizes an input from the relative rate, so understate that until
    /// start().
    void request_large_buffers()
    {
        const auto batch = std::clamp<std::size_t>((1 << 17) / d_n, 64, max_batch);
        this->set_relative_rate(d_output_size, d_n * batch);
        for (int port = 0; port < output_ports; ++port)
            this->set_min_output_buffer(port, 2 * batch * d_output_size);
    }

    /// Decodes frames that lie end to end from `position`, after the `done` of this call.
    void decode(const float* llr,
                std::uint64_t position,
                std::size_t frames,
                gr_vector_void_star& outputs,
                std::size_t done)
    {
        const frame_grid in{ position, d_n };
        const frame_grid out{ this->nitems_written(0) + done * d_output_size,
                              d_output_size };
        const auto first_tag = d_next_tag;
        d_snrs.resize(frames);
        for (std::size_t frame = 0; frame < frames; ++frame) {
            follow_tags_before(position + frame * d_n + 1);
            d_snrs[frame] = d_ebn0_db.load(std::memory_order_relaxed);
        }
        follow_tags_before(position + frames * d_n);
        for (auto tag = first_tag; tag != d_next_tag; ++tag)
            this->add_item_tag(0, in_same_frame(*tag, in, out));

        d_reports.resize(d_report_tags || outputs.size() > 1 ? frames : 0);
        d_decoder.current()->decode(llr,
                                    frames,
                                    d_source == snr_source::blind ? nullptr
                                                                  : d_snrs.data(),
                                    static_cast<Out*>(outputs[0]) + done * d_output_size,
                                    d_reports.empty() ? nullptr : d_reports.data());
        using report = frame_report;
        write_reports<std::uint8_t>(outputs, 1, done, d_reports, &report::ok);
        write_reports<float>(outputs, 2, done, d_reports, &report::confidence);
        write_reports<std::uint8_t>(outputs, 3, done, d_reports, &report::decided_by);
        write_reports<std::int32_t>(outputs, 4, done, d_reports, &report::iterations);
        write_reports<std::int32_t>(outputs, 5, done, d_reports, &report::corrected_bits);
        if (d_report_tags)
            for (std::size_t frame = 0; frame < frames; ++frame)
                tag_report(out.first + frame * out.size, d_reports[frame]);
    }

    void tag_report(std::uint64_t offset, const frame_report& report)
    {
        auto entries = with_report(pmt::make_dict(), report);
        for (; pmt::is_pair(entries); entries = pmt::cdr(entries))
            this->add_item_tag(0, offset, pmt::caar(entries), pmt::cdar(entries));
    }

    void follow_tags_before(std::uint64_t end)
    {
        for (; d_next_tag != d_tags.end() && d_next_tag->offset < end; ++d_next_tag) {
            const auto stated =
                stated_ebn0_db(d_next_tag->key, d_next_tag->value, d_rate);
            if (!stated || d_source != snr_source::tags)
                continue;
            // An Es/N0 that has passed through an LLR block is for symbols, not for bits.
            const bool per_bit = d_next_tag->key == keys::ebn0_db;
            if (per_bit || !d_seen_ebn0_tag)
                d_ebn0_db = *stated;
            d_seen_ebn0_tag |= per_bit;
        }
    }

    live_decoder d_decoder;
    const std::size_t d_n, d_output_size;
    const double d_rate;
    const snr_source d_source;
    const bool d_report_tags;
    frame_aligner d_aligner;
    stream_break d_break;
    std::atomic<float> d_ebn0_db{ unknown_snr };
    std::atomic<std::uint64_t> d_skipped{ 0 };
    bool d_seen_ebn0_tag = false;
    std::vector<tag_t> d_tags;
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
    core::decoder_options decoding;
    decoding.output = settings.output;
    decoding.early_stop = settings.early_stop;
    decoding.min_confidence = settings.min_confidence;
    decoding.positive_is_one = settings.positive_is_one;
    decoding.threads = settings.threads;
    const frame_aligner aligner(model.n(), settings.sync_tag, settings.frames_per_sync);
    auto block = gnuradio::make_block_sptr<decoder_impl<Out>>(
        model, decoding, settings.source, aligner, settings.report_tags);
    block->set_ebn0_db(settings.ebn0_db);
    return block;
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
