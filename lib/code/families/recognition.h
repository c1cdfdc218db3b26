// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/families/families.h"

#include <memory>
#include <optional>
#include <vector>

/// Recognises the algebraic families from a code's matrix, whatever its name.
namespace gr::wbp::core
{

class code;

/// Columns `first` to `first + length - 1` stand for the powers of alpha^step in GF(2^m).
/// One other column may hold the word's parity.
struct bch_layout {
    int m = 0, step = 0, first = 0, length = 0;
    int t = 0; ///< every codeword has the roots 1 to 2 t
    std::shared_ptr<const galois_field> field;

    int period() const { return (1 << m) - 1; }
};

/// The one with the largest t. The code may be shortened, extended or reversed, and on
/// any primitive polynomial.
std::optional<bch_layout> find_bch_layout(const code& of);

/// RM(order, m), in which column v stands for points[v].
struct reed_muller_layout {
    std::vector<int> points;
    int order;
};

std::optional<reed_muller_layout> find_reed_muller_layout(const code& of);

} // namespace gr::wbp::core
