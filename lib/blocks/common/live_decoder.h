// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/decoder.h"
#include "support/error.h"

#include <gnuradio/wbp/model.h>

#include <mutex>

namespace gr::wbp
{

/// From the options of a stream or packet decoder.
template <class Options>
core::decoder_options decoding_of(const Options& settings)
{
    if (settings.packed && settings.output == output_kind::llr)
        core::refuse("LLR output cannot be packed");
    return core::decoder_options_of(settings);
}

/// A decoder that any thread can change while one thread decodes. A new model or number
/// of threads builds a new decoder and then swaps it in, so one that throws leaves the
/// old decoder in place.
class live_decoder
{
public:
    live_decoder(const wbp::model& model, const core::decoder_options& options);

    /// Hold the result for one call to work, or for one packet.
    std::shared_ptr<core::decoder> current() const;

    wbp::model model() const { return wbp::model(current()->model()); }
    core::decoder_options options() const { return current()->options(); }

    void set_model(const wbp::model& model);
    void set_min_confidence(float min_confidence);
    void set_threads(int threads);

private:
    void replace(const wbp::model& model, const core::decoder_options& options);

    std::mutex d_change_mutex;       // so that two changes at once both take effect
    mutable std::mutex d_swap_mutex; // never held for long
    std::shared_ptr<core::decoder> d_decoder;
};

} // namespace gr::wbp
