// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"

namespace gr::wbp::core
{

/// Sends a packet that is not whole messages at the code's rate. As in Wi-Fi (IEEE
/// 802.11, 19.3.11.7.5), every word is shortened and punctured alike. Each sends its
/// share of the packet as it is, and then evenly spaced parity bits.
class packet_spread
{
public:
    /// `sent` must outlive it.
    explicit packet_spread(const code& sent);

    /// The same checks with every column sent, so that a decoder can be told of any.
    const code_ptr& plain() const { return d_plain; }

    /// The most that fit, however a length times the rate is rounded.
    static int sent_bits(const code& sent, int message_bits);

    /// Whether such a packet may need 1 dB more than whole words.
    bool is_weak(int message_bits) const;

    void encode(span<const std::uint8_t> packet, span<std::uint8_t> sent);

    /// Makes frames of plain(). `zero` is the LLR of a bit that is certainly 0.
    void spread(span<const float> received,
                int message_bits,
                float zero,
                std::vector<float>& frames) const;

    /// Takes the packet from the messages of those frames.
    void collect(span<const std::uint8_t> messages, span<std::uint8_t> packet) const;

private:
    int words_of(int message_bits) const;

    template <class Visit>
    void for_each_message_bit(int message_bits, const Visit& visit) const;
    template <class Visit>
    void for_each_sent_bit(int message_bits, int sent_bits, const Visit& visit) const;

    const code& d_sent;
    code_ptr d_plain;
    std::vector<int> d_parity; ///< the parity columns that the code sends
    std::vector<std::uint8_t> d_messages, d_words;
};

} // namespace gr::wbp::core
