// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/packet_spread.h"

#include "code/elimination.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

/// Part `index` of `parts`, which differ by at most 1.
int share_of(std::int64_t total, int index, int parts)
{
    return int(total * (index + 1) / parts - total * index / parts);
}

} // namespace

packet_spread::packet_spread(const code& sent) : d_sent(sent)
{
    code_definition plain = sent.definition();
    plain.sent.reset();
    plain.message_sums.clear();
    d_plain = std::make_shared<code>(std::move(plain));
    const int columns = sent.h().columns();
    const std::vector<int> unsent = sent.sent().unsent(columns);
    for (const int column : all_but(columns, sent.info_positions()))
        if (!std::binary_search(unsent.begin(), unsent.end(), column))
            d_parity.push_back(column);
    if (d_parity.empty())
        d_parity = sent.info_positions();
}

int packet_spread::sent_bits(const code& sent, int message_bits)
{
    const std::int64_t n = sent.n(), k = sent.k(), bits = message_bits;
    return int(std::min(((2 * bits - 1) * n + 2 * k - 1) / (2 * k), bits * n / k));
}

/// The loss follows the share of the parity bits that is sent. That is small if the words
/// are far from full, or if the code usually leaves message bits unsent, as 5G does.
bool packet_spread::is_weak(int message_bits) const
{
    constexpr double safe_share = 0.8;
    const int usual = std::max(int(d_parity.size()), d_sent.n() - d_sent.k());
    return sent_bits(d_sent, message_bits) - message_bits <
           safe_share * usual * words_of(message_bits);
}

int packet_spread::words_of(int message_bits) const
{
    return (message_bits + d_plain->k() - 1) / d_plain->k();
}

/// Calls visit(place in the packet, place in the words' messages).
template <class Visit>
void packet_spread::for_each_message_bit(int message_bits, const Visit& visit) const
{
    const int words = words_of(message_bits);
    for (int word = 0, place = 0; word < words; ++word)
        for (int i = 0, end = share_of(message_bits, word, words); i < end; ++i)
            visit(place++, std::size_t(word) * d_plain->k() + i);
}

/// Calls visit(place among the sent bits, place in the words).
template <class Visit>
void packet_spread::for_each_sent_bit(int message_bits,
                                      int sent_bits,
                                      const Visit& visit) const
{
    const int words = words_of(message_bits);
    for (int word = 0, place = 0; word < words; ++word) {
        const std::size_t first = std::size_t(word) * d_plain->n();
        for (int i = 0, end = share_of(message_bits, word, words); i < end; ++i)
            visit(place++, first + d_plain->info_positions()[i]);
        for (int i = 0, end = share_of(sent_bits - message_bits, word, words); i < end;
             ++i)
            visit(place++, first + d_parity[i * d_parity.size() / end]);
    }
}

void packet_spread::encode(span<const std::uint8_t> packet, span<std::uint8_t> sent)
{
    const int bits = int(packet.size());
    const std::size_t words = words_of(bits);
    d_messages.assign(words * d_plain->k(), 0);
    d_words.resize(words * d_plain->n());
    for_each_message_bit(
        bits, [&](int from, std::size_t to) { d_messages[to] = packet.data()[from]; });
    d_plain->encode(d_messages, d_words);
    for_each_sent_bit(bits, int(sent.size()), [&](int to, std::size_t from) {
        sent.data()[to] = d_words[from];
    });
}

void packet_spread::spread(span<const float> received,
                           int message_bits,
                           float zero,
                           std::vector<float>& frames) const
{
    const int words = words_of(message_bits), k = d_plain->k();
    const std::size_t n = d_plain->n();
    frames.assign(words * n, 0);
    for (int word = 0; word < words; ++word)
        for (int i = share_of(message_bits, word, words); i < k; ++i)
            frames[word * n + d_plain->info_positions()[i]] = zero;
    for_each_sent_bit(message_bits, int(received.size()), [&](int from, std::size_t to) {
        frames[to] += received.data()[from];
    });
}

void packet_spread::collect(span<const std::uint8_t> messages,
                            span<std::uint8_t> packet) const
{
    for_each_message_bit(int(packet.size()), [&](int to, std::size_t from) {
        packet.data()[to] = messages.data()[from];
    });
}

} // namespace gr::wbp::core
