// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/probe.h"

#include "code/elimination.h"
#include "code/search/matrices.h"
#include "support/error.h"
#include "support/random.h"

#include <map>

namespace gr::wbp::core
{
namespace
{

using bits = std::vector<std::uint8_t>;

/// A product of four message bits escapes so many messages once in 4,000 times.
constexpr int trial_messages = 128;

[[noreturn]] void refuse_length(int k, std::size_t n, const char* measure, int limit)
{
    refuse("a code of ",
           k,
           " bits in ",
           n,
           " is too long to probe, since ",
           measure,
           " is past the limit of ",
           limit,
           "; give its name, such as dvbs2_16200_7200, or its matrix or address table");
}

class encoder_probe
{
public:
    encoder_probe(const encoder_function& encoder, int k)
        : d_encoder(encoder), d_zeros(k), d_n(encoder(d_zeros).size())
    {
        if (int(d_n) < k || d_n > limits::columns)
            refuse("it turns ",
                   k,
                   " bits into ",
                   d_n,
                   ", but must give from ",
                   k,
                   " to ",
                   limits::columns);
        if (double(k) * double(d_n) > limits::standard_form_entries)
            refuse_length(k, d_n, "k times n", int(limits::standard_form_entries));
    }

    bit_vector word_of(const bits& message) const
    {
        const bits word = d_encoder(message);
        if (word.size() != d_n)
            refuse("it gives ",
                   d_n,
                   " bits for one message, and ",
                   word.size(),
                   " for another");
        bit_vector packed(d_n);
        for (std::size_t i = 0; i < d_n; ++i) {
            if (word[i] > 1)
                refuse("its output has ",
                       int(word[i]),
                       " at place ",
                       i,
                       ", where a bit must be 0 or 1");
            packed[i] = word[i] != 0;
        }
        return packed;
    }

    bits random_message()
    {
        bits message = d_zeros;
        for (auto& bit : message)
            bit = d_random.below(2);
        return message;
    }

    /// The word of zeros, which must not depend on what was sent before it.
    bit_vector mask()
    {
        bit_vector first = word_of(d_zeros);
        for (int trial = 0; trial < 16; ++trial) {
            word_of(random_message());
            if (const bit_vector change = word_of(d_zeros) ^ first; change.any())
                refuse("it keeps state between frames: the same message changed bit ",
                       change.find_first(),
                       " of its word. A convolutional encoder must be terminated, "
                       "truncated or tail-biting, "
                       "and a scrambler must start afresh in each frame");
        }
        return first;
    }

    /// What each message bit adds to the mask.
    std::vector<bit_vector> generator(const bit_vector& mask)
    {
        std::vector<bit_vector> rows;
        bits unit = d_zeros;
        for (auto& bit : unit) {
            bit = 1;
            rows.push_back(word_of(unit) ^ mask);
            bit = 0;
        }
        for (int trial = 0; trial < trial_messages; ++trial) {
            const bits message = trial == 0 ? bits(unit.size(), 1) : random_message();
            bit_vector miss = word_of(message) ^ mask;
            for (std::size_t i = 0; i < rows.size(); ++i)
                if (message[i] != 0)
                    miss ^= rows[i];
            if (miss.any())
                refuse("it is not linear: bit ",
                       miss.find_first(),
                       " of its word is not the sum of some message bits and a constant");
        }
        return rows;
    }

private:
    const encoder_function& d_encoder;
    bits d_zeros;
    std::size_t d_n;
    seeded_random d_random{ 1 };
};

} // namespace

code_definition probed_code(const encoder_function& encoder, int k)
{
    encoder_probe probe(encoder, in_range("k", k, 1, limits::columns));
    const bit_vector mask = probe.mask();
    const int n = int(mask.size());
    const std::vector<bit_vector> rows = probe.generator(mask);
    row_basis independent(n);
    row_list terms(n); // the message bits in each sent bit
    for (int i = 0; i < k; ++i) {
        if (!independent.insert(rows[i]))
            refuse("it sends two messages as the same word, since bit ",
                   i,
                   " of the message adds nothing new; is k too large?");
        for_each_one(rows[i], [&](int place) { terms[place].push_back(i); });
    }

    send_map sent(std::vector<int>(n, send_map::fill));
    std::map<std::vector<int>, int> column_of;
    row_list columns;
    std::size_t ones = 0;
    for (int place = 0; place < n; ++place) {
        sent.mask[place] = mask[place] ? 1 : 0;
        if (terms[place].empty())
            continue;
        const auto [known, is_new] =
            column_of.try_emplace(terms[place], int(columns.size()));
        if (is_new)
            ones += columns.emplace_back(std::move(terms[place])).size();
        sent.columns[place] = known->second;
    }
    if (ones > limits::edges)
        refuse_length(k, n, "the number of ones in its generator matrix", limits::edges);

    const sparse_matrix generator = sparse_matrix(k, columns).transposed();
    code_definition made = generated_code("", generator);
    if (made.info_positions.empty())
        send_as_products(made, generator);
    made.sent = sent;
    return made;
}

void note_if_past_the_search(code_definition& made)
{
    constexpr int longest_message = 192;
    const int k = made.h.columns() - made.h.rows() - int(made.crc_checks.size());
    if (k > longest_message && made.h.rows() > 0 && !is_ldpc(made.h))
        made.warnings.push_back(text("with ",
                                     k,
                                     " message bits, this code is past the ",
                                     longest_message,
                                     " up to which the search does well; a Viterbi or "
                                     "list decoder may lose fewer frames"));
}

} // namespace gr::wbp::core
