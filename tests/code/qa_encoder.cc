// SPDX-License-Identifier: GPL-3.0-or-later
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
        if (named->n() > 2)
            CPPUNIT_ASSERT_EQUAL(std::size_t{ 30 },
                                 named->random_automorphisms(30, 1).size());
    }
}
