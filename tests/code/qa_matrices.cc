// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/elimination.h"
#include "words.h"

#include <map>
#include <tuple>

using namespace qa;

namespace
{

std::map<int, int> row_weights(const sparse_matrix& h)
{
    std::map<int, int> counts;
    for (int r = 0; r < h.rows(); ++r)
        ++counts[h.row(r).size()];
    return counts;
}

} // namespace

QA_TEST(every_kind_of_matrix_defines_the_same_code)
{
    for (const std::string name : { "bch_15_5",
                                    "bch_31_21",
                                    "rm_16_11",
                                    "rm_64_57",
                                    "golay_24_12",
                                    "sarsat_38_26",
                                    "tests/data/matrices/bch_15_7.npy" }) {
        const auto standard = load_code(name + ":std");
        const int checks = standard->n() - standard->k();
        for (const std::string kind : { ":rr", ":cr", ":oc", ":oc24" }) {
            const auto other = load_code(name + kind);
            assert_encodes_for(*standard, other->h());
            CPPUNIT_ASSERT_EQUAL(standard->k(), other->k());
            if (kind != ":oc")
                CPPUNIT_ASSERT_EQUAL(kind == ":oc24" ? 24 : checks, other->h().rows());
            if (kind == ":rr")
                CPPUNIT_ASSERT_EQUAL(std::size_t{ 1 }, row_weights(other->h()).size());
        }
    }
}

QA_TEST(a_standard_matrix_ends_in_the_identity)
{
    for (const char* name : { "bch_63_36:std", "pocsag:std", "ccsds_128_64:std" }) {
        const auto standard = load_code(name);
        const row_list columns = standard->h().to_columns();
        for (int r = 0; r < standard->h().rows(); ++r)
            CPPUNIT_ASSERT(columns[standard->k() + r] == std::vector<int>{ r });
    }
}

QA_TEST(overcomplete_matrices_have_the_published_numbers_of_lightest_words)
{
    // All but the first three are too large to enumerate, and test the random search.
    const std::tuple<const char*, int, int> published[] = {
        { "rm_32_16:oc", 8, 620 },
        { "golay_24_12:oc", 8, 759 },
        { "bch_31_26:oc", 16, 31 },
        { "rm_64_42:oc", 16, 2604 },
        { "bch_63_36:oc", 14, 450 },
        { "poly_47_0x8C76EF:oc", 12, 12972 }, // a quadratic residue code
    };
    for (const auto& [name, weight, count] : published)
        CPPUNIT_ASSERT_MESSAGE(name,
                               *row_weights(load_code(name)->h()).begin() ==
                                   (std::pair<const int, int>(weight, count)));
}

QA_TEST(cycle_reduced_matrices_have_fewer_cycles_than_the_published_ones)
{
    CPPUNIT_ASSERT(load_code("bch_63_36:cr")->h().four_cycles() < 1775);
    CPPUNIT_ASSERT(load_code("bch_127_64:cr")->h().four_cycles() < 23240);
    CPPUNIT_ASSERT(load_code("bch_63_36:cr", {}, 1)->h().four_cycles() < 1775);
    CPPUNIT_ASSERT(load_code("bch_63_36")->h().to_rows() ==
                   load_code("bch_63_36:cr")->h().to_rows());
}

QA_TEST(searches_that_are_not_feasible_are_refused)
{
    assert_contains(error_of([] { load_code("bch_2047_2025:cr"); }), "up to 1024 bits");
    assert_contains(error_of([] { load_code("bch_255_131:oc"); }), "':oc1000'");
    assert_contains(error_of([] { load_code("bch_15_7:oc7"); }), "at least 8 rows");
    assert_contains(error_of([] { load_code("bch_7_4:oc8"); }), "only 7");
}
