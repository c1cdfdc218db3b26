// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/elimination.h"
#include "words.h"

#include <set>

namespace qa
{

/// Of the group that the code's automorphisms generate.
inline std::size_t group_size(const code& of)
{
    const auto generators = of.automorphism_generators();
    std::vector<permutation> found = { all_but(of.h().columns()) };
    std::set<permutation> seen = { found[0] };
    for (std::size_t i = 0; i < found.size(); ++i) {
        for (permutation product : generators) {
            for (int& c : product)
                c = found[i][c];
            if (seen.insert(product).second)
                found.push_back(product);
        }
    }
    return found.size();
}

/// Random automorphisms are distinct and keep codewords.
inline void assert_draws_automorphisms(const code& of)
{
    const auto drawn = of.random_automorphisms(60, 9);
    CPPUNIT_ASSERT_EQUAL(drawn.size(), std::set(drawn.begin(), drawn.end()).size());
    const bits word = encode(of, random_messages(of, 1));
    for (permutation pi : drawn) {
        bits moved;
        for (const int c : pi)
            moved.push_back(word[c]);
        CPPUNIT_ASSERT(satisfies(of.h(), moved.data()));
        std::swap(pi[0], pi[1]);
        CPPUNIT_ASSERT(!of.is_automorphism(pi));
    }
}

} // namespace qa
