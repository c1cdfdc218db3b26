// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa.h"
#include "trial.h"

namespace qa
{
namespace
{

decoder_options osd_of_order(int order)
{
    decoder_options options;
    options.osd_order = order;
    return options;
}

bool satisfies_checks(const code& tested, const std::uint8_t* word)
{
    for (int row = 0; row < tested.h().rows(); ++row) {
        int sum = 0;
        for (const int v : tested.h().row(row))
            sum ^= word[v];
        if (sum != 0)
            return false;
    }
    return true;
}

QA_TEST(full_order_osd_is_maximum_likelihood)
{
    // One, two and ten words of parity.
    for (const char* name : { "bch_15_7", "bch_63_10", "bch_127_8", "rm_1024_11" }) {
        const model used = plain_bp(load_code(name));
        const int k = used.code->k();
        const trial sent(*used.code, used.code->n() > 200 ? 3 : 60, -1);
        const bytes words = codebook(*used.code);
        std::vector<double> least(sent.frames, 1e9);
        for (int frame = 0; frame < sent.frames; ++frame)
            for (int word = 0; word < 1 << k; ++word)
                least[frame] =
                    std::min(least[frame], sent.cost(&words[word * sent.n], frame));

        on_every_simd_target([&] {
            for (const outcome& got : { outcome(used, sent.llr, osd_of_order(k)),
                                        outcome(with_effort(used, 5), sent.llr) })
                for (int frame = 0; frame < sent.frames; ++frame) {
                    const std::uint8_t* word = &got.words[frame * sent.n];
                    CPPUNIT_ASSERT(satisfies_checks(*used.code, word));
                    CPPUNIT_ASSERT_DOUBLES_EQUAL(
                        least[frame], sent.cost(word, frame), 0.01);
                }
        });
    }
}

QA_TEST(each_order_of_osd_gains_on_the_last)
{
    const model used = plain_bp(load_code("bch_127_64"));
    const trial sent(*used.code, 600, 2);
    int errors = sent.frames;
    for (int order = 0; order <= 3; ++order) {
        const int now =
            sent.frame_errors(outcome(used, sent.llr, osd_of_order(order)).words);
        CPPUNIT_ASSERT(now < errors * 0.8);
        errors = now;
    }
}

QA_TEST(the_cascade_says_which_stage_decided)
{
    // On an overcomplete matrix, plain BP often settles on a wrong codeword.
    const model used = with_effort(plain_bp(load_code("bch_31_21:oc")), 2);
    const trial sent(*used.code, 3000, 3);
    const outcome got(used, sent.llr);
    const outcome bp_alone(with_effort(used, 0), sent.llr);
    CPPUNIT_ASSERT_EQUAL(0, got.count(stage::none));
    CPPUNIT_ASSERT_EQUAL(0, bp_alone.count(stage::osd));
    CPPUNIT_ASSERT(got.count(stage::channel) > 50 && got.count(stage::bp) > 500);
    int overruled = 0;
    for (int frame = 0; frame < sent.frames; ++frame) {
        if (bp_alone.reports[frame].ok && got.reports[frame].decided_by == stage::osd) {
            ++overruled;
            CPPUNIT_ASSERT(sent.cost(&got.words[frame * 31], frame) <
                           sent.cost(&bp_alone.words[frame * 31], frame));
        }
        int corrected = 0;
        for (int i = frame * 31; i < (frame + 1) * 31; ++i) {
            corrected += (sent.llr[i] > 0) != (got.words[i] != 0) ? 1 : 0;
            CPPUNIT_ASSERT_EQUAL(got.words[i] != 0, got.soft[i] > 0);
        }
        CPPUNIT_ASSERT_EQUAL(corrected, got.reports[frame].corrected_bits);
        CPPUNIT_ASSERT(satisfies_checks(*used.code, &got.words[frame * 31]));
    }
    CPPUNIT_ASSERT(overruled > 0);
}

} // namespace
} // namespace qa
