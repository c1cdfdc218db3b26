// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/gf2.h"
#include "words.h"

using namespace qa;

QA_TEST(named_codes_are_systematic_with_the_message_first)
{
    for (const char* name : { "bch_3_1",
                              "bch_7_4",
                              "bch_15_11",
                              "bch_63_36",
                              "bch_127_64",
                              "bch_255_131",
                              "bch_1023_993",
                              "rm_2_1",
                              "rm_16_11",
                              "rm_32_16",
                              "rm_64_22",
                              "rm_512_256",
                              "ccsds_128_64" }) {
        const auto named = load_code(name);
        CPPUNIT_ASSERT_EQUAL(named->k() - 1, named->info_positions().back());
        assert_encodes_for(*named, named->h());
    }
}

QA_TEST(random_matrices_with_dependent_rows_and_empty_columns_encode)
{
    seeded_random random(3);
    for (int trial = 0; trial < 150; ++trial) {
        const int columns = 4 + random.below(trial < 130 ? 80 : 400);
        row_list rows(1 + random.below(columns - 2));
        for (auto& row : rows)
            for (int c = 0; c < columns; ++c)
                if (random.below(columns) < 2 + trial % 7)
                    row.push_back(c);
        rows.push_back({ 0, 1 });
        rows.push_back(rows.front());
        const code made({ "random", sparse_matrix(columns, rows) });
        assert_encodes_for(made, made.h());

        row_basis span(columns);
        for (const auto& row : rows)
            span.insert(with_ones(columns, row));
        CPPUNIT_ASSERT_EQUAL(columns - span.rank(), made.k());
    }
}

QA_TEST(a_long_sparse_code_encodes)
{
    // Every column has two or four ones, so the rows add up to zero.
    constexpr int columns = 12000, checks = 6000;
    seeded_random random(5);
    row_list rows(checks);
    for (int c = 0; c < columns; ++c)
        for (int i = 0, first = random.below(checks); i < (c % 3 == 0 ? 2 : 4); ++i)
            rows[(first += 1 + random.below(checks / 4 - 1)) % checks].push_back(c);
    const code made({ "long", sparse_matrix(columns, rows) });
    CPPUNIT_ASSERT(made.k() > columns - checks && made.k() < columns - checks + 40);
    assert_encodes_for(made, made.h(), 3);
}

QA_TEST(information_positions_can_be_chosen_in_any_order)
{
    const sparse_matrix h = load_code("bch_15_11:rr")->h();
    assert_encodes_for(code({ "last", h, { 14, 13, 12, 11, 10, 9, 8, 7, 6, 4, 5 } }), h);

    const sparse_matrix pairs(4, { { 0, 1 }, { 2, 3 } });
    const auto error_for = [&](const std::vector<int>& info) {
        return error_of([&] { code({ "pairs", pairs, info }); });
    };
    CPPUNIT_ASSERT(code({ "pairs", pairs }).info_positions() ==
                   std::vector<int>({ 0, 2 }));
    assert_contains(error_for({ 0, 1 }), "do not determine");
    assert_contains(error_for({ 0 }), "k = 2");
    assert_contains(error_for({ 0, 0 }), "twice");
    assert_contains(error_for({ 0, 4 }), "outside 0 to 3");
}

QA_TEST(matrices_that_give_no_code_are_refused)
{
    assert_contains(error_of([] { code({ "", sparse_matrix(2, { { 0 }, { 1 } }) }); }),
                    "leave none");
    assert_contains(error_of([] { code({ "", sparse_matrix(2, { {} }) }); }), "no ones");
    assert_contains(error_of([] { sparse_matrix(2, { { 1, 1 } }); }), "twice");
    assert_contains(error_of([] { sparse_matrix(2, { { 2 } }); }), "outside");
    assert_contains(error_of([] { sparse_matrix(2'000'000'000, {}); }), "limit");
}
