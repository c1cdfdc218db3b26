// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/noise.h"
#include "channel/symbol_set.h"

#include <gnuradio/wbp/channel_kind.h>

#include <cstddef>
#include <cstdint>

namespace gr::wbp::core
{

/// The channel of the blocks, the simulator and the trainer. What it does to a symbol
/// depends on the seed, the stream and the symbol's number alone. Thread-safe.
class channel
{
public:
    channel(channel_kind kind,
            symbol_set symbols,
            std::uint64_t seed,
            std::uint64_t stream = 0);

    /// Passes the symbols from number `first` on. Sample is float or complex, and `out`
    /// is not `in`. `gains` gets the gain that each sample was divided by; it may be null
    /// only without fading. Allocates nothing.
    template <class Sample>
    void pass(std::uint64_t first,
              const Sample* in,
              std::size_t symbols,
              channel_state state,
              Sample* out,
              Sample* gains) const;

    const symbol_set& symbols() const { return d_symbols; }
    const gaussian_source& noise() const { return d_noise; }

private:
    template <class Sample>
    void draw_gains(std::uint64_t first, std::size_t symbols, Sample* gains) const;
    template <class Sample>
    void slice(float amplitude, Sample* symbol) const;

    channel_kind d_kind;
    symbol_set d_symbols;
    double d_symbol_energy = 0;
    gaussian_source d_noise, d_fading;
};

} // namespace gr::wbp::core
