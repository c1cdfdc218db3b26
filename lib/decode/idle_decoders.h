// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/decoder.h"
#include "support/recent.h"

#include <memory>
#include <tuple>

namespace gr::wbp::core
{

/// Keeps the decoders of the last models, since making one takes far longer than decoding
/// a frame. It does no locking.
class idle_decoders
{
public:
    /// One with these options, or null.
    std::unique_ptr<decoder> take(const model_ptr& model, const decoder_options& options)
    {
        std::unique_ptr<decoder> found =
            d_idle.take(key_of(model, options)).value_or(nullptr);
        if (found)
            found->set_min_confidence(options.min_confidence);
        return found;
    }

    void put_back(std::unique_ptr<decoder> used)
    {
        key its_key = key_of(used->model(), used->options());
        const std::size_t bytes = used->bytes();
        d_idle.put(std::move(its_key), std::move(used), bytes);
    }

private:
    using setting = std::optional<int>;
    using key = std::tuple<const model*,
                           output_kind,
                           setting,
                           setting,
                           setting,
                           bool,
                           bool,
                           int,
                           bool>;

    static key key_of(const model_ptr& model, const decoder_options& of)
    {
        return { model.get(),        of.output,    of.iterations,
                 of.effort,          of.osd_order, of.early_stop,
                 of.positive_is_one, of.threads,   of.full_reports };
    }

    recent<key, std::unique_ptr<decoder>> d_idle;
};

} // namespace gr::wbp::core
