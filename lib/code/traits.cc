// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/traits.h"

#include "code/code.h"

#include <algorithm>

namespace gr::wbp::core
{
namespace
{

bool has_light_rows(const sparse_matrix& h) { return h.edges() < 64 * h.rows(); }
bool has_few_cycles(const sparse_matrix& h)
{
    return h.four_cycles() < std::uint64_t(h.rows());
}

} // namespace

double circulant_size(const sparse_matrix& h)
{
    int continued = 0;
    for (int row = 1; row < h.rows(); ++row) {
        const auto before = h.row(row - 1), now = h.row(row);
        for (int i = 0; i < std::min(before.size(), now.size()); ++i)
            continued += now.begin()[i] == before.begin()[i] + 1 ? 1 : 0;
    }
    // A block breaks off twice: where it starts, and where it wraps.
    return 2.0 * h.edges() / std::max(h.edges() - continued, 1);
}

bool is_ldpc(const sparse_matrix& h)
{
    if (!has_light_rows(h))
        return false;
    // Small circulants cannot avoid cycles. A convolutional code has a few large ones.
    const double z = circulant_size(h);
    return has_few_cycles(h) || (z > 3.5 && 12 * z < h.columns() &&
                                 h.four_cycles() < std::uint64_t(h.edges()));
}

code_traits::code_traits(const code& of) : is_long(of.carried() > lengths::longest_short)
{
    const sparse_matrix& h = of.h();
    const auto& standard = of.definition().standard;
    const bool known_ldpc = standard && standard->is_ldpc;
    const bool sparse = known_ldpc || core::is_ldpc(h);
    // Some short BCH and Reed-Muller codes have sparse checks too.
    if (!known_ldpc && !(sparse && is_long) && h.rows() > 0) {
        reed_muller = find_reed_muller_layout(of);
        if (!reed_muller)
            bch = find_bch_layout(of);
    }
    const int checks = h.columns() - of.k() - int(of.definition().crc_checks.size());
    if (reed_muller)
        family = code_family::reed_muller;
    else if (bch && checks <= bch->m * bch->t + 1)
        family = code_family::bch;
    else if (sparse)
        family = code_family::ldpc;
    has_short_cycles = is_ldpc() && !is_long && !has_few_cycles(h);
    is_tangled = has_short_cycles && h.columns() <= lengths::small;
}

} // namespace gr::wbp::core
