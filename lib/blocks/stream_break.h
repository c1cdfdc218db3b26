// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <memory>
#include <utility>

namespace gr::wbp
{

/// Tells a block's start() whether to drop what the block had half received.
/// A flowgraph that stops and starts again has new, empty buffers. lock() and unlock()
/// also call start(), and may also count items from 0 again, but the stream goes on.
class stream_break
{
public:
    bool happened(const gr::block& block)
    {
        const auto reader = block.detail() ? block.detail()->input(0) : nullptr;
        return std::exchange(d_reader, reader).lock() != reader;
    }

private:
    std::weak_ptr<gr::buffer_reader> d_reader;
};

} // namespace gr::wbp
