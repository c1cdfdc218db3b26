// SPDX-License-Identifier: GPL-3.0-or-later
// The sections are those of 3GPP TS 38.212.
#include "code/elimination.h"
#include "code/modifications.h"
#include "code/standards/tables.h"
#include "matrix_io/standard_forms.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/parse.h"

#include <algorithm>
#include <array>
#include <optional>

namespace gr::wbp::core
{
namespace
{

struct base_graph {
    int message_blocks, buffer_blocks;
    std::array<int, 4> first_blocks; ///< of each redundancy version: Table 5.4.2.1-2
};

constexpr base_graph base_graphs[] = { { 22, 66, { 0, 17, 33, 56 } },
                                       { 10, 50, { 0, 13, 25, 43 } } };
constexpr int largest_z = 384, core_blocks = 4, hidden_blocks = 2;

struct nr_settings {
    std::optional<int> bg;
    std::vector<int> versions = { 0 }; ///< of the transmissions, in turn
    int qm = 1;
};

/// 7.2.2, for a block that has `crc` bits more than the rule counts.
int graph_by_rule(int n, int k, int crc)
{
    const bool second = k - crc <= 292 || (k - crc <= 3824 && 100 * k <= 67 * n) ||
                        (k <= 3840 && 4 * k <= n);
    return second ? 2 : 1;
}

nr_settings settings_of(const std::vector<std::string_view>& written)
{
    nr_settings chosen;
    for (const auto& [key, value] : settings_in(written)) {
        const auto number = [&key = key](std::string_view digits, int least, int most) {
            const auto parsed = parse_count(digits);
            if (!parsed)
                refuse("'", digits, "' after ", key, "= is not a whole number");
            return in_range(key.c_str(), *parsed, least, most);
        };
        if (key == "bg") {
            chosen.bg = number(value, 1, 2);
        } else if (key == "rv") {
            chosen.versions.clear();
            for (const std::string_view each : split(value, "+", empty_pieces::keep))
                chosen.versions.push_back(number(each, 0, 3));
        } else if (key == "qm") {
            chosen.qm = number(value, 1, 10);
        } else {
            refuse("'",
                   key,
                   "' is none of bg=GRAPH, rv=VERSION and qm=BITS. A limited buffer "
                   "(LBRM) is not supported; decode the whole soft buffer instead");
        }
    }
    if (chosen.qm > 1 && chosen.qm % 2 != 0)
        refuse("qm is ", chosen.qm, "; it must be 1, 2, 4, 6, 8 or 10");
    return chosen;
}

void check_sizes(int n, int k, const nr_settings& chosen)
{
    const int transmissions = int(chosen.versions.size());
    in_range("N", n, 2, limits::columns / transmissions);
    if (k < 1 || k >= n * transmissions)
        refuse("K must be from 1 to N - 1; did you mean 'nr_ldpc_",
               std::max(n, k),
               '_',
               std::clamp(std::min(n, k), 1, std::max(n, k) - 1),
               "'?");
    if (const int over = n % chosen.qm; over != 0)
        refuse("N must be a multiple of qm; the nearest are ",
               n - over,
               " and ",
               n - over + chosen.qm);
}

/// 5.2.2
int lifting_size(int graph, int k)
{
    const int blocks = graph == 1 ? 22 : k > 640 ? 10 : k > 560 ? 9 : k > 192 ? 8 : 6;
    int z = (k + blocks - 1) / blocks;
    while (!nr_lifting_set(z))
        ++z;
    return z;
}

/// 5.4.2.1 and 5.4.2.2: round the circular buffer, past the filler bits, and interleaved.
std::vector<int>
matched_columns(int n, int k, int z, const base_graph& graph, const nr_settings& chosen)
{
    std::vector<int> sent(n * chosen.versions.size());
    const int symbols = n / chosen.qm;
    int* transmission = sent.data();
    for (const int version : chosen.versions) {
        for (int taken = 0, place = graph.first_blocks[version] * z; taken < n; ++place) {
            const int column = hidden_blocks * z + place % (graph.buffer_blocks * z);
            if (column < k || column >= graph.message_blocks * z) {
                transmission[taken % symbols * chosen.qm + taken / symbols] = column;
                ++taken;
            }
        }
        transmission += n;
    }
    return sent;
}

} // namespace

code_definition nr_ldpc_code(int n, int k, const std::vector<std::string_view>& settings)
{
    const nr_settings chosen = settings_of(settings);
    check_sizes(n, k, chosen);
    // A name keeps its bits on the air, although its rule counts the CRC.
    const int bg = chosen.bg.value_or(graph_by_rule(n, k, 0));
    const base_graph& graph = base_graphs[bg - 1];
    if (const int most = graph.message_blocks * largest_z; k > most)
        refuse("a code block on base graph ",
               bg,
               " takes at most ",
               most,
               " bits, as in nr_ldpc_",
               n,
               '_',
               most,
               "; split a longer message");
    const int z = lifting_size(bg, k), set = nr_lifting_set(z).value_or(0);
    const int columns = (hidden_blocks + graph.buffer_blocks) * z;
    const int first_parity = graph.message_blocks * z;
    const send_map sent(matched_columns(n, k, z, graph, chosen));

    // A check whose own parity bit is not sent says nothing, and is left out with that
    // bit.
    bit_vector needed(columns);
    needed.set(0, k, true).set(first_parity, core_blocks * z, true);
    for (const int column : sent.columns)
        needed.set(column);

    // 5.3.2
    const auto table = parse_table(bg == 1 ? nr_base_graph_1 : nr_base_graph_2);
    row_list rows;
    for (int row = 0; row < columns - first_parity; ++row) {
        if (!needed[first_parity + row])
            continue;
        std::vector<int>& check = rows.emplace_back();
        for (const std::vector<int>& entry : table[row / z])
            check.push_back(entry[0] * z + (row + entry[1 + set]) % z);
        if (row >= core_blocks * z)
            check.push_back(first_parity + row);
    }
    code_definition made = standard_definition({ columns, rows }, k);
    made.sent = sent;
    made.standard->may_be_ambiguous = true;
    made.standard->details = text("base graph ", bg, ", lifting size ", z);
    if (!chosen.bg && graph_by_rule(n, k, 16) != bg)
        made.warnings.push_back(
            text("nr_ldpc_",
                 n,
                 '_',
                 k,
                 " is on base graph 1, but 5G takes graph 2 for a "
                 "transport block that has this size with its CRC; add ,bg=2 or ,bg=1 "
                 "to say which you mean"));
    select_columns(made, ones_of(needed));
    return made;
}

} // namespace gr::wbp::core
