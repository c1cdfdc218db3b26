// SPDX-License-Identifier: GPL-3.0-or-later
// The ends of a test's flowgraph. Unlike GNU Radio's, the sanitizers see inside them.
#pragma once

#include <gnuradio/block_detail.h>
#include <gnuradio/sync_block.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstring>
#include <limits>
#include <thread>
#include <utility>
#include <vector>

namespace qa
{

using bytes = std::vector<std::uint8_t>;

/// CTest's time limit ends a wait in vain.
template <class Condition>
void wait_until(const Condition& met)
{
    while (!met())
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

/// Repeats some items, from the first at each start but the one after a pause. After an
/// untagged lead-in, each packet starts with a "packet_len" tag.
class packet_source : public gr::sync_block
{
public:
    static constexpr auto endless = std::numeric_limits<std::uint64_t>::max();

    template <class Item>
    packet_source(const std::vector<Item>& items, int packet_items, int lead_in)
        : gr::sync_block("packet_source",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(Item))),
          d_item_size(sizeof(Item)),
          d_packet_items(packet_items),
          d_lead_in(lead_in),
          d_data(items.size() * sizeof(Item))
    {
        std::memcpy(d_data.data(), items.data(), d_data.size());
    }

    std::uint64_t items_in(int packets) const
    {
        return d_lead_in + packets * d_packet_items;
    }
    void end_after(std::uint64_t items) { d_end = items; }

    /// Gives no more than so many items until the next start.
    void pause_after(std::uint64_t items)
    {
        d_pause = items;
        d_sent = 0;
    }

    bool start() override
    {
        if (d_sent == d_pause)
            d_pause = endless;
        else
            d_sent = 0;
        return true;
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        const std::uint64_t first = d_sent;
        const auto count =
            std::min<std::uint64_t>(room, std::min(d_end, d_pause) - first);
        auto* out = static_cast<std::uint8_t*>(outputs[0]);
        for (std::uint64_t item = first; item < first + count; ++item) {
            out = std::copy_n(
                &d_data[item * d_item_size % d_data.size()], d_item_size, out);
            if (item >= d_lead_in && (item - d_lead_in) % d_packet_items == 0)
                add_item_tag(0,
                             nitems_written(0) + item - first,
                             d_key,
                             pmt::from_long(d_packet_items));
        }
        d_sent += count;
        return first == d_end ? WORK_DONE : int(count);
    }

private:
    const pmt::pmt_t d_key = pmt::intern("packet_len");
    const std::size_t d_item_size, d_packet_items, d_lead_in;
    bytes d_data;
    std::uint64_t d_sent = 0, d_pause = endless, d_end = endless;
};

/// Keeps a stream, or the PDUs sent to port "in". Read it once the flowgraph has stopped.
class collector : public gr::sync_block
{
public:
    explicit collector(int item_size)
        : gr::sync_block("collector",
                         gr::io_signature::make(0, 1, item_size),
                         gr::io_signature::make(0, 0, 0)),
          d_item_size(item_size)
    {
        // With no handler the PDUs stay in the queue, where an early "done" loses none.
        message_port_register_in(d_port);
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        keep(inputs[0], count * d_item_size);
        return count;
    }

    /// Stream items or PDUs since the last start. This may be asked at any time.
    std::uint64_t count()
    {
        return detail()->ninputs() > 0 ? nitems_read(0) : nmsgs(d_port);
    }

    /// All that came since the last call.
    bytes take()
    {
        while (const pmt::pmt_t pdu = delete_head_nowait(d_port)) {
            std::size_t size = 0;
            const void* data = pmt::uniform_vector_elements(pmt::cdr(pdu), size);
            keep(data, size);
        }
        return std::exchange(d_kept, {});
    }

private:
    void keep(const void* data, std::size_t size)
    {
        const auto* first = static_cast<const std::uint8_t*>(data);
        d_kept.insert(d_kept.end(), first, first + size);
    }

    const pmt::pmt_t d_port = pmt::intern("in");
    const std::size_t d_item_size;
    bytes d_kept;
};

} // namespace qa
