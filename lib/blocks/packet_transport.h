// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/fault_counter.h"
#include "blocks/stream_break.h"

#include <gnuradio/pdu.h>
#include <gnuradio/wbp/packet_block.h>

#include <functional>
#include <vector>

namespace gr::wbp
{

/// Carries packets to and from convert(), and survives the bad ones.
class packet_transport : virtual public packet_block
{
public:
    std::uint64_t packets() const override { return d_packets; }
    std::uint64_t bad_packets() const override { return d_faults.count(); }

protected:
    packet_transport();

    /// Returns the new uniform vector, and may add metadata. Throws for a bad packet.
    virtual pmt::pmt_t convert(pmt::pmt_t& metadata, const pmt::pmt_t& data) = 0;

    /// The converted PDU, or PMT_NIL after reject().
    pmt::pmt_t convert_or_reject(const pmt::pmt_t& pdu);
    void reject(const pmt::pmt_t& message, const std::string& cause);

    void listen(const pmt::pmt_t& port, std::function<void(const pmt::pmt_t&)> handler);

private:
    std::atomic<std::uint64_t> d_packets{ 0 };
    fault_counter d_faults;
};

/// Packets as PDUs, on ports "in" and "out".
class pdu_transport : public packet_transport
{
protected:
    pdu_transport();

private:
    void receive(const pmt::pmt_t& message);
};

/// Packets in tagged streams, with bytes out. Unlike gr::tagged_stream_block, it takes
/// packets longer than its buffers, and outlives a missing or wrong length tag.
class tagged_transport : public packet_transport
{
public:
    bool start() override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    tagged_transport(gr::types::vector_type input_type, const std::string& length_tag);

private:
    int collect(const std::uint8_t* in, int available);
    void begin_packet(const gr::tag_t& length);
    pmt::pmt_t collected_pdu() const;
    void end_packet();
    void tag_output(const pmt::pmt_t& given, const pmt::pmt_t& made);

    const gr::types::vector_type d_type;
    const std::size_t d_item_size;
    const pmt::pmt_t d_length_key;

    stream_break d_break;
    long d_length = 0, d_missing = 0; // of the packet being collected
    bool d_skipping = false;          // through items that have been reported
    std::vector<std::uint8_t> d_input;
    std::vector<gr::tag_t> d_tags; // with offsets from the packet's start

    std::vector<std::uint8_t> d_output;
    std::size_t d_sent = 0;
};

} // namespace gr::wbp
