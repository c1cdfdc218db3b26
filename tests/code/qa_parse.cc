// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa.h"
#include "support/parse.h"

#include <cmath>

using namespace gr::wbp::core;

QA_TEST(a_real_number_is_the_whole_text_and_fits_its_type)
{
    CPPUNIT_ASSERT(parse_number<double>("-1.5e+02") == -150.0);
    CPPUNIT_ASSERT(parse_number<double>(std::string_view("0.57").substr(0, 3)) == 0.5);
    CPPUNIT_ASSERT(parse_number<float>("1e-40") == 1e-40F);
    CPPUNIT_ASSERT(std::isnan(parse_number<double>("nan").value_or(0)));
    for (const char* bad : { "", " 1", "1 ", "+1", "0x10", "1,5", "1e", "1e39", "1e-60" })
        CPPUNIT_ASSERT_MESSAGE(bad, !parse_number<float>(bad));
    CPPUNIT_ASSERT(!parse_number<double>(std::string_view("1\0002", 3)));
}

QA_TEST(split_drops_or_keeps_empty_pieces)
{
    using pieces = std::vector<std::string_view>;
    CPPUNIT_ASSERT((split(",a;,b,", ",;") == pieces{ "a", "b" }));
    CPPUNIT_ASSERT(
        (split("a,,b,", ",", empty_pieces::keep) == pieces{ "a", "", "b", "" }));
    CPPUNIT_ASSERT(split("", ",").empty());
    CPPUNIT_ASSERT(split("", ",", empty_pieces::keep) == pieces{ "" });
}
