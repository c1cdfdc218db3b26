// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet_transport.h"

#include "blocks/keys.h"

#include <exception>

namespace gr::wbp
{

packet_transport::packet_transport() { message_port_register_out(keys::error); }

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
    try {
        pmt::pmt_t metadata = pmt::car(pdu);
        const pmt::pmt_t data = convert(metadata, pmt::cdr(pdu));
        ++d_packets;
        return pmt::cons(metadata, data);
    } catch (const std::exception& error) {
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
    const auto metadata = pmt::dict_add(pmt::car(pdu), keys::error, pmt::intern(cause));
    message_port_pub(keys::error, pmt::cons(metadata, pmt::cdr(pdu)));
}

pdu_transport::pdu_transport()
{
    message_port_register_out(keys::out);
    listen(keys::in, [this](const pmt::pmt_t& message) { receive(message); });
    // The scheduler can deliver "done" ahead of the last PDUs, which would be lost.
    set_msg_handler(pmt::intern("system"), [this](const pmt::pmt_t& command) {
        while (const pmt::pmt_t message = delete_head_nowait(keys::in))
            receive(message);
        system_handler(command);
    });
}

void pdu_transport::receive(const pmt::pmt_t& message)
{
    const pmt::pmt_t pdu = convert_or_reject(message);
    if (!pmt::is_null(pdu))
        message_port_pub(keys::out, pdu);
}

} // namespace gr::wbp
