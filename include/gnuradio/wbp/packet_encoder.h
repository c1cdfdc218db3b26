// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wbp/model.h>
#include <gnuradio/wbp/packet_block.h>

namespace gr::wbp
{

/// Encodes packets of one or more messages of k bits. Bits are one a byte or, if
/// `packed`, eight a byte, most significant first, with zeros filling the last byte.
/// `pad` fills the last message with zeros; without it, a partial message is a bad
/// packet.
class WBP_API packet_encoder : virtual public packet_block
{
public:
    /// For packets that name no model, whatever its n and k. Message port "model" does
    /// the same with a name or a path. Both also apply to packets that are already
    /// waiting.
    virtual void set_model(const wbp::model& model) = 0;
    virtual wbp::model model() const = 0;
};

/// Byte PDUs on message ports "in" and "out". Metadata is kept.
class WBP_API pdu_encoder : virtual public packet_encoder
{
public:
    using sptr = std::shared_ptr<pdu_encoder>;
    static sptr make(const wbp::model& model, bool packed = false, bool pad = false);
};

/// Byte streams whose packets start with a length tag. Tags stay with their packet.
class WBP_API tagged_encoder_bb : virtual public packet_encoder
{
public:
    using sptr = std::shared_ptr<tagged_encoder_bb>;
    static sptr make(const wbp::model& model,
                     const std::string& length_tag = "packet_len",
                     bool packed = false,
                     bool pad = false);
};

} // namespace gr::wbp
