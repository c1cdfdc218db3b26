// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wbp/ft8_receiver.h>

#include "blocks/common/keys.h"
#include "blocks/common/message_ends.h"
#include "blocks/common/stream_break.h"
#include "ft8/listener.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/fft/fft.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace gr::wbp
{
namespace
{

namespace ft8 = core::ft8;

pmt::pmt_t pdu_of(const ft8::reception& heard, double slot_time)
{
    pmt::pmt_t metadata = pmt::make_dict();
    for (const auto& [key, value] : { std::pair{ "slot_time", slot_time },
                                      { "confidence", heard.confidence },
                                      { "frequency", heard.hz },
                                      { "time_offset", heard.time_offset },
                                      { "snr_db", heard.snr_db } })
        metadata = pmt::dict_add(metadata, pmt::intern(key), pmt::from_double(value));
    const std::vector<std::uint8_t> bytes(heard.text.begin(), heard.text.end());
    return pmt::cons(metadata, pmt::init_u8vector(bytes.size(), bytes));
}

/// The value of an rx_time tag: whole seconds and their fraction, or just a number.
std::optional<double> seconds_in(const pmt::pmt_t& value)
{
    const auto number = [](const pmt::pmt_t& part) {
        return pmt::is_uint64(part) ? double(pmt::to_uint64(part))
               : pmt::is_real(part) || pmt::is_integer(part) ? pmt::to_double(part)
                                                             : NAN;
    };
    const double seconds =
        pmt::is_tuple(value) && pmt::length(value) == 2
            ? number(pmt::tuple_ref(value, 0)) + number(pmt::tuple_ref(value, 1))
            : number(value);
    return std::abs(seconds) < 1e11 ? std::optional(seconds) : std::nullopt;
}

class ft8_receiver_impl : public ft8_receiver
{
public:
    ft8_receiver_impl(const ft8::receiver_options& options,
                      slot_timing timing,
                      const model& decoding)
        : gr::block(
              "ft8_receiver",
              gr::io_signature::make(1, 1, int(sizeof(float)) * options.format.width()),
              gr::io_signature::make(0, 0, 0)),
          d_timing(timing),
          d_options(options),
          d_slots(decoding.core(), options, d_callsigns, callbacks())
    {
        message_port_register_out(keys::out);
    }

    std::uint64_t slots_decoded() const override { return d_slots_decoded; }

    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        d_break.look_before(*this);
        return true;
    }

    bool start() override
    {
        announce_to_subscribers(*this);
        d_slots.set_may_be_live(d_timing != slot_timing::start);
        const stream_gap gap = d_break.look_after(*this);
        if (gap.new_run) {
            d_slots.restart(0, d_timing != slot_timing::start);
            d_has_tag = d_warned = false;
        } else if (gap.lost_items) {
            d_slots.set_time(d_slots.time() + (double(*gap.lost_items) - d_held) /
                                                  d_options.format.sample_rate);
        }
        d_held = 0;
        return true;
    }

    bool stop() override
    {
        // The listener would take the silence for a pause, and preview the slot.
        d_slots.set_may_be_live(false);
        d_slots.wait(false);
        return true;
    }

    // The last item stays in the buffer, so that the end of the stream brings one more
    // call. Messages sent from stop() would come after their readers have finished.
    void forecast(int /*outputs*/, gr_vector_int& required) override
    {
        required[0] = detail()->input(0)->done() ? 1 : d_held + 1;
    }

    int general_work(int /*outputs*/,
                     gr_vector_int& counts,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override
    {
        const auto* const audio = static_cast<const float*>(input_items[0]);
        const int count = counts[0];
        const bool ended = count == d_held;
        if (ended) {
            d_slots.wait(true);
            wait_for_subscribers(*this);
        } else if (d_timing == slot_timing::tag) {
            push_by_tags(audio, count);
        } else if (d_timing == slot_timing::clock) {
            d_slots.push_by_clock(sample(audio, d_held), count - d_held);
        } else {
            d_slots.push(sample(audio, d_held), count - d_held);
        }
        d_held = ended ? 0 : 1;
        consume_each(count - d_held);
        return 0;
    }

private:
    ft8::slot_callbacks callbacks()
    {
        return { [this](
                     double time, const std::vector<ft8::reception>& heard, bool last) {
                    for (const ft8::reception& each : heard)
                        message_port_pub(keys::out, pdu_of(each, time));
                    d_slots_decoded += last ? 1 : 0;
                },
                 [this](const std::string& remark) { d_logger->info("{:s}", remark); },
                 [this](const std::exception& error) {
                     d_logger->error("a slot is lost: {:s}", error.what());
                 } };
    }

    const float* sample(const float* audio, int index) const
    {
        return audio + std::ptrdiff_t(index) * d_options.format.width();
    }

    void push_by_tags(const float* audio, int count)
    {
        const std::uint64_t first = nitems_read(0);
        int next = d_held;
        const auto push_up_to = [&](int end) {
            d_slots.push(sample(audio, next), end - next);
            next = end;
        };
        get_tags_in_range(d_tags, 0, first + next, first + count, d_time_key);
        std::stable_sort(d_tags.begin(), d_tags.end(), gr::tag_t::offset_compare);
        for (const gr::tag_t& tag : d_tags)
            if (const auto seconds = seconds_in(tag.value)) {
                push_up_to(int(tag.offset - first));
                follow_tag(*seconds);
            }
        push_up_to(count);
        if (!d_has_tag && d_slots.time() > d_options.mode->slot_seconds / 2)
            warn_once("no rx_time tag has come");
    }

    void follow_tag(double seconds)
    {
        constexpr double year_2001 = 1e9;
        if (seconds < year_2001)
            warn_once("the rx_time tags do not count from 1970");
        if (std::exchange(d_has_tag, true))
            d_slots.set_time(seconds);
        else
            d_slots.restart(seconds, seconds < year_2001);
    }

    void warn_once(const char* cause)
    {
        if (!std::exchange(d_warned, true))
            d_logger->warn(
                "{:s}, so the slots are found from the stations. Set a USRP's Sync to "
                "PC Clock or GPS Time, or set Slots From to Clock",
                cause);
    }

    const slot_timing d_timing;
    const ft8::receiver_options d_options;
    const pmt::pmt_t d_time_key = pmt::intern("rx_time");
    stream_break d_break;
    std::vector<gr::tag_t> d_tags;
    int d_held = 0; ///< items that are in the buffer though already taken
    bool d_has_tag = false, d_warned = false;
    std::atomic<std::uint64_t> d_slots_decoded{ 0 };
    ft8::callsign_memory d_callsigns;
    ft8::listener d_slots; ///< last, so that its thread ends first
};

} // namespace

ft8_receiver::sptr ft8_receiver::make(double sample_rate,
                                      slot_timing timing,
                                      double low_hz,
                                      double high_hz,
                                      const std::optional<model>& decoding,
                                      ft_mode mode,
                                      bool iq)
{
    ft8::fourier_transform::plan_under(fft::planner::mutex());
    return gnuradio::make_block_sptr<ft8_receiver_impl>(
        ft8::receiver_options{ { sample_rate, iq },
                               low_hz,
                               high_hz,
                               mode == ft_mode::ft4 ? &ft8::ft4_protocol()
                                                    : &ft8::ft8_protocol() },
        timing,
        decoding ? *decoding : model("ft8"));
}

} // namespace gr::wbp
