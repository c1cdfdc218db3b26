// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet/packet_transport.h"

#include "blocks/common/keys.h"

#include <boost/thread/thread.hpp>

#include <exception>

namespace gr::wbp
{
namespace
{

/// Wraps a feeder's "done", which is not to be obeyed until it is the last.
const pmt::pmt_t feeder_ended = pmt::intern("feeder_ended");

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

} // namespace

packet_transport::packet_transport(model_port::patience patience) : d_patience(patience)
{
    message_port_register_out(keys::error);
}

bool packet_transport::start()
{
    if (d_model_port)
        d_model_port->load_unread();
    announce_to_subscribers(*this);
    return true;
}

bool packet_transport::stop()
{
    if (d_model_port)
        d_model_port->finish_loading();
    return true;
}

void packet_transport::listen_for_models(model_port::setter set_model)
{
    d_model_port.emplace(*this, *d_logger, d_patience, std::move(set_model));
}

void packet_transport::listen(const pmt::pmt_t& port,
                              std::function<void(const pmt::pmt_t&)> handler)
{
    message_port_register_in(port);
    set_msg_handler(port, std::move(handler));
}

pmt::pmt_t packet_transport::convert_or_reject(const pmt::pmt_t& pdu)
{
    if (!pmt::is_pdu(pdu)) {
        reject(pdu, "it is not a PDU: a pair of a dictionary and a uniform vector");
        return pmt::PMT_NIL;
    }
    const bool loading = d_model_port && d_model_port->loading();
    try {
        pmt::pmt_t metadata = pmt::car(pdu);
        const pmt::pmt_t data = convert(metadata, pmt::cdr(pdu));
        ++d_packets;
        return pmt::cons(metadata, data);
    } catch (const std::exception& error) {
        if (loading) { // the packet may be meant for the new model
            d_model_port->finish_loading();
            return convert_or_reject(pdu);
        }
        reject(pdu, error.what());
        return pmt::PMT_NIL;
    }
}

void packet_transport::reject(const pmt::pmt_t& message, const std::string& cause)
{
    d_faults.add(*d_logger, cause);
    const pmt::pmt_t pdu = pmt::is_pdu(message)
                               ? message
                               : pmt::cons(pmt::make_dict(), pmt::make_u8vector(0, 0));
    const auto metadata = pmt::dict_add(pmt::car(pdu), keys::error, symbol_for(cause));
    message_port_pub(keys::error, pmt::cons(metadata, pmt::cdr(pdu)));
}

/// GNU Radio's only strings are symbols, which it never frees. Causes differ without end
/// only in their numbers, so after a hundred the new ones have N for each.
pmt::pmt_t packet_transport::symbol_for(const std::string& cause)
{
    if (d_causes.size() < 100)
        d_causes.insert(cause);
    if (d_causes.count(cause) > 0)
        return pmt::intern(cause);
    std::string general;
    for (std::size_t i = 0; i < cause.size(); ++i)
        if (!is_digit(cause[i]))
            general += cause[i];
        else if (i == 0 || !is_digit(cause[i - 1]))
            general += 'N';
    return pmt::intern(general);
}

pdu_transport::pdu_transport() : packet_transport(model_port::pdu_patience)
{
    message_port_register_out(keys::out);
    listen(keys::in, [this](const pmt::pmt_t& message) { receive(message); });
    set_msg_handler(keys::system, [this](const pmt::pmt_t& command) { obey(command); });
}

bool pdu_transport::check_topology(int /*inputs*/, int /*outputs*/)
{
    forget_feeders();
    return true;
}

bool pdu_transport::start()
{
    find_loops(*this);
    return packet_transport::start();
}

void pdu_transport::post(pmt::pmt_t port, pmt::pmt_t message)
{
    if (port == keys::in)
        add_feeder();
    else if (port == keys::system && end_feeder())
        message = pmt::cons(feeder_ended, message);
    packet_transport::post(port, message);
}

void pdu_transport::obey(const pmt::pmt_t& command)
{
    const bool from_feeder = pmt::is_pair(command) && pmt::car(command) == feeder_ended;
    while (from_feeder && std::chrono::steady_clock::now() < earliest_end()) {
        read_messages();
        boost::this_thread::sleep(boost::posix_time::milliseconds(1));
    }
    if (from_feeder && !feeders_have_ended())
        return;
    read_messages();
    wait_for_subscribers(*this);
    system_handler(from_feeder ? pmt::cdr(command) : command);
}

void pdu_transport::read_messages()
{
    for (const auto& [port, queue] : get_msg_map())
        if (port != keys::system)
            while (const pmt::pmt_t message = delete_head_nowait(port))
                dispatch_msg(port, message);
}

void pdu_transport::receive(const pmt::pmt_t& message)
{
    const pmt::pmt_t pdu = convert_or_reject(message);
    if (!pmt::is_null(pdu))
        message_port_pub(keys::out, pdu);
    // GNU Radio would work through the whole queue before it heeded a stop.
    boost::this_thread::interruption_point();
}

} // namespace gr::wbp
