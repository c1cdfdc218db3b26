// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/code.h"

#include "code/encoder.h"
#include "code/families/automorphisms.h"
#include "code/message_map.h"
#include "support/error.h"
#include "support/random.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

/// False if a codeword lies wholly on the triangle's columns, which are not sent.
bool checks_determine(const sparse_matrix& h, const triangulation& triangle)
{
    const std::size_t open = triangle.deferred.size();
    if (open == 0 || open > triangle.gap_rows.size())
        return open == 0;
    row_basis gap{ int(open) };
    std::size_t rank = 0;
    triangle.reduce_gap(h, triangle.deferred, [&](int, bit_vector bits) {
        rank += rank < open && gap.insert(std::move(bits)) ? 1 : 0;
    });
    return rank == open;
}

/// A basis of a code with k up to 256. Past that, 256 random codewords, which a
/// permutation that is no automorphism passes with a chance of 2^-256 at most.
std::vector<std::vector<std::uint64_t>> find_witnesses(const code& of,
                                                       const systematic_encoder& encoder)
{
    constexpr int most = 256;
    seeded_random random(1);
    std::vector<std::vector<std::uint64_t>> slices;
    for (int first = 0; first < std::min(of.k(), most); first += 64) {
        auto& slice = slices.emplace_back(of.h().columns());
        for (int i = 0; i < of.k(); ++i) {
            const std::uint64_t unit = std::uint64_t{ i / 64 == first / 64 } << i % 64;
            slice[of.info_positions()[i]] = of.k() > most ? random.next() : unit;
        }
        encoder.complete(of.checks(), slice.data());
    }
    return slices;
}

} // namespace

void check_positions(const char* what, const std::vector<int>& positions, int columns)
{
    bit_vector seen(columns);
    for (const int c : positions) {
        if (c < 0 || c >= columns)
            refuse(what, " position ", c, " is outside 0 to ", columns - 1);
        if (seen.test_set(c))
            refuse(what, " position ", c, " is given twice");
    }
}

send_map& code_definition::sending()
{
    return sent ? *sent : sent.emplace(all_but(h.columns()));
}

code::code(code_definition definition)
    : d_definition(std::move(definition)), d_sent(d_definition.sending())
{
    const int columns = h().columns();
    check_positions("information", info_positions(), columns);
    d_sent.check(columns);
    if (const row_list& added = d_definition.crc_checks; !added.empty()) {
        row_list rows = h().to_rows();
        rows.insert(rows.end(), added.begin(), added.end());
        d_with_crc.emplace(columns, rows);
    }

    make_encoder();
    if (!systematic())
        d_info_sums =
            invert_message_sums(d_definition.message_sums, info_positions(), columns);

    const std::vector<int> unsent = d_sent.unsent(columns);
    d_carried = columns - int(unsent.size());
    if (n() < k())
        refuse("puncturing leaves ", n(), " bits to carry a message of ", k());
    if (!unsent.empty())
        check_unsent(unsent);

    if (table_encoder::suits(n(), k()))
        d_table = std::make_shared<table_encoder>(
            n(), k(), [this](auto... arguments) { encode_sliced(arguments...); });
    for (const auto& pi : d_definition.automorphisms)
        if (!is_automorphism(pi))
            refuse("a permutation given as an automorphism is not one of this code");
}

void code::check_unsent(const std::vector<int>& unsent)
{
    // A code that is made from another's definition has its warnings already.
    const auto warn = [this](const char* cause) {
        std::vector<std::string>& all = d_definition.warnings;
        const std::string warning = name() + cause + ", so it cannot be decoded alone";
        if (std::count(all.begin(), all.end(), warning) == 0)
            all.push_back(warning);
    };
    const triangulation triangle(checks(), d_independent_rows, unsent);
    if (!checks_determine(checks(), triangle)) {
        if (!d_definition.standard || !d_definition.standard->may_be_ambiguous)
            refuse("with these bits punctured, two messages are sent as the same word");
        warn(" sends several messages as the same word");
    } else if (!triangle.deferred.empty() && d_carried > lengths::longest_short &&
               traits().is_ldpc()) {
        warn(" leaves so many bits unsent that belief propagation cannot work them out");
    }
}

const code_traits& code::traits() const
{
    std::call_once(d_traits_found, [this] { d_traits.emplace(*this); });
    return *d_traits;
}

void code::make_encoder()
{
    const int columns = h().columns();
    auto& info = d_definition.info_positions;
    const auto make = [&] {
        d_encoder = std::make_shared<systematic_encoder>(
            checks(), matrix_basis{ d_independent_rows, all_but(columns, info) });
    };
    // Most long codes have no row to spare, and then the encoder itself proves the rank.
    if (!info.empty() && k() + checks().rows() == columns)
        try {
            d_independent_rows = all_but(checks().rows());
            return make();
        } catch (const input_error&) {
            d_independent_rows.clear(); // The long way names the cause.
        }

    const matrix_basis basis = find_basis(checks());
    d_independent_rows = basis.rows;
    const int dimension = columns - int(basis.rows.size());
    if (basis.rows.empty() && h().rows() > 0)
        refuse("the matrix has no ones, so it checks nothing");
    if (dimension == 0)
        refuse("the checks on ",
               columns,
               " bits leave none for a message",
               h().rows() > columns ? "; is the matrix transposed?" : "");
    if (info.empty())
        info = all_but(columns, basis.columns);
    if (k() != dimension)
        refuse(k(), " information positions are given, but the code has k = ", dimension);
    make();
}

const code::slice_list& code::witnesses() const
{
    std::call_once(d_witnesses_found,
                   [this] { d_witnesses = find_witnesses(*this, *d_encoder); });
    return d_witnesses;
}

std::vector<int> code::codeword_of(int message_bit) const
{
    std::vector<std::uint64_t> slice(h().columns());
    slice[info_positions().at(message_bit)] = 1;
    d_encoder->complete(checks(), slice.data());
    std::vector<int> ones;
    for (int column = 0; column < h().columns(); ++column)
        if (slice[column] != 0)
            ones.push_back(column);
    return ones;
}

void code::encode(span<const std::uint8_t> messages, span<std::uint8_t> words) const
{
    const std::size_t frames = messages.frames_of(k());
    invariant(words.size() >= frames * n(), "there is room for the words");
    if (d_table)
        d_table->encode(messages.data(), frames, words.data());
    else
        encode_sliced(messages.data(), frames, words.data());
}

void code::encode_sliced(const std::uint8_t* messages,
                         std::size_t frames,
                         std::uint8_t* words) const
{
    thread_local std::vector<std::uint64_t> scratch;
    scratch.resize(1 + h().columns() + k() + n());
    // The fill is column -1, which stays 0.
    std::uint64_t *slice = &scratch[1], *message = slice + h().columns(),
                  *word = message + k();
    const int *info = info_positions().data(), *sent = d_sent.columns.data();
    const int message_bits = k(), sent_bits = n();

    for (std::size_t first = 0; first < frames; first += 64) {
        const std::size_t count = std::min<std::size_t>(64, frames - first);
        std::fill(scratch.begin(), scratch.end(), 0);
        for (std::size_t frame = 0; frame < count; ++frame)
            for (int i = 0; i < message_bits; ++i)
                message[i] |= std::uint64_t{ *messages++ & 1U } << frame;
        for (int i = 0; i < message_bits; ++i) {
            if (systematic())
                slice[info[i]] = message[i];
            else
                for (const int bit : d_info_sums[i])
                    slice[info[i]] ^= message[bit];
        }
        d_encoder->complete(checks(), slice);
        for (int j = 0; j < sent_bits; ++j)
            word[j] = slice[sent[j]] ^ -std::uint64_t{ d_sent.mask[j] };
        for (std::size_t frame = 0; frame < count; ++frame)
            for (int j = 0; j < sent_bits; ++j)
                *words++ = word[j] >> frame & 1;
    }
}

bool code::is_check(const std::vector<int>& columns) const
{
    return std::all_of(witnesses().begin(), witnesses().end(), [&](const auto& slice) {
        std::uint64_t sums = 0;
        for (const int c : columns)
            sums ^= slice[c];
        return sums == 0;
    });
}

bool code::is_automorphism(const permutation& pi) const
{
    const int columns = h().columns();
    if (int(pi.size()) != columns)
        return false;
    bit_vector seen(columns);
    for (const int c : pi)
        if (c < 0 || c >= columns || seen.test_set(c))
            return false;
    for (const auto& slice : witnesses()) {
        for (const int r : d_independent_rows) {
            std::uint64_t syndromes = 0;
            for (const int c : checks().row(r))
                syndromes ^= slice[pi[c]];
            if (syndromes != 0)
                return false;
        }
    }
    return true;
}

std::vector<permutation> code::automorphism_generators() const
{
    return d_definition.automorphisms.empty() ? detect_automorphisms(*this)
                                              : d_definition.automorphisms;
}

std::vector<permutation> code::random_automorphisms(int count, std::uint64_t seed) const
{
    const auto generators = automorphism_generators();
    if (generators.empty())
        refuse(
            "RRD needs automorphisms, and none were found for ",
            name(),
            ": it is not a cyclic, extended cyclic, quasi-cyclic or Reed-Muller code in "
            "a usual bit order (shortening or a CRC removes the symmetry)");
    auto drawn = random_products(generators, count, seed);
    for (const auto& pi : drawn)
        invariant(is_automorphism(pi), "a product of automorphisms is one too");
    return drawn;
}

} // namespace gr::wbp::core
