// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/send_map.h"
#include "code/traits.h"
#include "matrix_io/sparse_matrix.h"
#include "support/limits.h"
#include "support/span.h"

#include <gnuradio/wbp/types.h>

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace gr::wbp::core
{

/// x[i] becomes x[pi[i]].
using permutation = std::vector<int>;

/// How a standard's code was asked for. A model saves nothing else of it.
struct standard_origin {
    std::string name;
    bool is_ldpc = true;
    std::string details = {}; ///< what the standard chose for that name
    code_options options = {};
    /// Some of 5G's retransmissions cannot be decoded alone, and must be encoded anyway.
    bool may_be_ambiguous = false;
};

/// Everything that defines a code. Positions are columns of h, from 0.
struct code_definition {
    std::string name;
    sparse_matrix h;
    std::vector<int> info_positions = {}; ///< empty: the earliest columns that will do
    std::optional<send_map> sent = {};    ///< by default, every column in turn
    /// Generators of the automorphisms that RRD draws from; empty: detect them on demand.
    std::vector<permutation> automorphisms = {};
    /// For each message bit, the information positions whose sum it is. Empty if the code
    /// is systematic: message bit i then stands at information position i.
    row_list message_sums = {};
    /// Further checks that every codeword meets. They are too dense to help BP.
    row_list crc_checks = {};
    /// Doubts about it, for the user. They are not saved.
    std::vector<std::string> warnings = {};
    std::optional<standard_origin> standard = {};

    send_map& sending();
};

/// Refuses positions that are out of range or repeated. `what` says which they are.
void check_positions(const char* what, const std::vector<int>& positions, int columns);

class systematic_encoder;
class table_encoder;

/// A parity-check matrix with its encoder and automorphisms. Immutable and thread-safe.
class code
{
public:
    /// Checks the definition against h, and fills in its information positions.
    explicit code(code_definition definition);

    const code_definition& definition() const { return d_definition; }
    const std::string& name() const { return d_definition.name; }
    /// The matrix that BP runs on.
    const sparse_matrix& h() const { return d_definition.h; }
    /// The rows of h, and then the CRC's.
    const sparse_matrix& checks() const { return d_with_crc ? *d_with_crc : h(); }
    const std::vector<int>& info_positions() const { return d_definition.info_positions; }

    bool systematic() const { return d_definition.message_sums.empty(); }

    /// Worked out on first use.
    const code_traits& traits() const;

    const send_map& sent() const { return d_sent; }

    /// How many columns are sent at all: n, without repeats and fill.
    int carried() const { return d_carried; }

    /// Rows of checks() that are a basis of its row space, light ones preferred.
    const std::vector<int>& independent_rows() const { return d_independent_rows; }

    /// About how much memory it takes.
    std::size_t bytes() const
    {
        return 4 * std::size_t(h().edges()) + 24 * std::size_t(h().columns() + n()) +
               100000;
    }

    int n() const { return d_sent.size(); }
    int k() const { return static_cast<int>(info_positions().size()); }
    double rate() const { return static_cast<double>(k()) / n(); }

    /// k bits to n sent bits for each frame, one bit (the lowest) a byte. Allocates
    /// nothing after a thread's first call.
    void encode(span<const std::uint8_t> messages, span<std::uint8_t> words) const;

    /// The columns that are 1 in the codeword of one information position.
    std::vector<int> codeword_of(int message_bit) const;

    /// Whether these columns of every codeword sum to 0.
    bool is_check(const std::vector<int>& columns) const;

    /// Whether `pi` is a permutation of the columns that maps codewords to codewords.
    bool is_automorphism(const permutation& pi) const;

    /// Those of the definition, or else the ones detected. Empty if there are none.
    std::vector<permutation> automorphism_generators() const;

    /// `count` random automorphisms, verified against h. Parameter files rely on the same
    /// seed always giving the same ones. Refuses a code that has none.
    std::vector<permutation> random_automorphisms(int count, std::uint64_t seed) const;

private:
    using slice_list = std::vector<std::vector<std::uint64_t>>;

    void make_encoder();
    void check_unsent(const std::vector<int>& unsent);
    const slice_list& witnesses() const;
    void encode_sliced(const std::uint8_t* messages,
                       std::size_t frames,
                       std::uint8_t* words) const;

    code_definition d_definition;
    std::optional<sparse_matrix> d_with_crc;
    const send_map& d_sent; ///< the definition's
    int d_carried = 0;
    std::vector<int> d_independent_rows;
    row_list d_info_sums; ///< the message bits that sum to each information position
    std::shared_ptr<const systematic_encoder> d_encoder;
    std::shared_ptr<const table_encoder> d_table; ///< the fast path of short codes
    mutable std::once_flag d_witnesses_found, d_traits_found;
    mutable std::optional<code_traits> d_traits;
    mutable slice_list d_witnesses; ///< codewords, 64 to a slice
};

using code_ptr = std::shared_ptr<const code>;

} // namespace gr::wbp::core
