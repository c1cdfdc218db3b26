// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/wbp/model.h>
#include <gnuradio/wbp/snr_source.h>

#include <optional>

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

    /// \param ebn0_db Until there is an SNR, each frame's own LLRs give it.
    /// \param min_confidence Frames below it are reported as not ok.
    /// \param threads 0 means one for each core.
    /// \param sync_tag If set, a frame starts at each tag with this key.
    /// \param frames_per_sync After so many frames, wait for the next tag; 0 never waits.
    /// \param report_tags Also put each frame's report in tags on its first item.
    static sptr make(const wbp::model& model,
                     output_kind output = default_output,
                     std::optional<double> ebn0_db = std::nullopt,
                     snr_source source = snr_source::tags,
                     float min_confidence = 0,
                     int threads = 1,
                     const std::string& sync_tag = "",
                     int frames_per_sync = 0,
                     bool report_tags = false,
                     bool early_stop = true,
                     bool positive_is_one = true);

    virtual wbp::model model() const = 0;
    /// Takes effect between frames, and loses none. Refuses another n or k.
    virtual void set_model(const wbp::model& model) = 0;

    /// The SNR last set or tagged.
    virtual std::optional<double> ebn0_db() const = 0;
    virtual void set_ebn0_db(std::optional<double> ebn0_db) = 0;
    virtual void set_min_confidence(float min_confidence) = 0;
    virtual void set_threads(int threads) = 0;

    /// Samples that the sync tags put in no whole frame.
    virtual std::uint64_t skipped_samples() const = 0;
};

using decoder_fb = decoder_blk<std::uint8_t>;
using decoder_ff = decoder_blk<float>;

} // namespace gr::wbp
