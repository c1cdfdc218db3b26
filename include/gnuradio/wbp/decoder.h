// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wbp/input_type.h>
#include <gnuradio/wbp/model.h>
#include <gnuradio/wbp/snr_source.h>

#include <optional>
#include <type_traits>

namespace gr::wbp
{

/// Decodes each n LLRs into bits (decoder_fb) or n soft values (decoder_ff). Every whole
/// frame comes out as soon as it is in, and tags stay with their frame.
///
/// Optional outputs 1 to 5 give one item a frame: ok (byte), confidence (float), stage
/// (byte), iterations (int) and corrected bits (int). The message port `snr` takes an
/// SNR, and `model` the name or path of a model to change to.
template <class Out>
class WBP_API decoder_blk : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<decoder_blk>;
    static constexpr output_kind default_output =
        std::is_same_v<Out, float> ? output_kind::llr : output_kind::message;

    struct options {
        output_kind output = default_output;
        /// Until there is an SNR, each frame's own LLRs give it.
        std::optional<double> ebn0_db = std::nullopt;
        snr_source source = snr_source::tags;
        /// Frames below it are reported as not ok.
        float min_confidence = 0;
        /// 0 means one for each core.
        int threads = 1;
        /// If set, a frame starts at each tag with this key.
        std::string sync_tag = {};
        /// After so many frames, wait for the next tag; 0 never waits.
        int frames_per_sync = 0;
        /// Also put each frame's report in tags on its first item.
        bool report_tags = false;
        /// Stop iterating at the first codeword.
        bool early_stop = true;
        /// False means that a positive LLR is bit 0.
        bool positive_is_one = true;
        /// With any other type, the input's items are bytes.
        input_type input = input_type::f32;
        /// Bits come out eight a byte, with no gap between frames.
        bool packed = false;
        /// Keep the buffers and the batches small, at some cost in speed.
        bool low_latency = false;
    };

    static sptr make_with(const wbp::model& model, const options& settings);

    /// The same, with the first options in a row.
    static sptr make(const wbp::model& model,
                     output_kind output = defaults().output,
                     std::optional<double> ebn0_db = defaults().ebn0_db,
                     snr_source source = defaults().source,
                     float min_confidence = defaults().min_confidence,
                     int threads = defaults().threads,
                     const std::string& sync_tag = defaults().sync_tag,
                     int frames_per_sync = defaults().frames_per_sync,
                     bool report_tags = defaults().report_tags,
                     bool early_stop = defaults().early_stop,
                     bool positive_is_one = defaults().positive_is_one);

    virtual wbp::model model() const = 0;
    /// Takes effect between frames, and loses none. Refuses another n or k.
    virtual void set_model(const wbp::model& model) = 0;

    /// The SNR last set or tagged.
    virtual std::optional<double> ebn0_db() const = 0;
    virtual void set_ebn0_db(std::optional<double> ebn0_db) = 0;
    virtual void set_min_confidence(float min_confidence) = 0;
    virtual void set_threads(int threads) = 0;

    /// Samples that were in no whole frame.
    virtual std::uint64_t skipped_samples() const = 0;

private:
    static options defaults() { return {}; }
};

using decoder_fb = decoder_blk<std::uint8_t>;
using decoder_ff = decoder_blk<float>;

} // namespace gr::wbp
