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
    // One, two and ten words of parity; the last is too long to sort by counting.
    for (const char* name : { "bch_15_7", "bch_63_10", "bch_127_8", "rm_1024_11" }) {
        const model used = plain_bp(load_code(name));
        const int k = used.code->k();
        const trial sent(*used.code, used.code->n() > 200 ? 3 : 60, -1);
        bytes messages(k << k);
        for (std::size_t i = 0; i < messages.size(); ++i)
            messages[i] = ((i / k) >> (i % k)) & 1;
        bytes codebook(sent.n << k);
        used.code->encode(messages.data(), 1 << k, codebook.data());
        std::vector<double> least(sent.frames, 1e9);
        for (int frame = 0; frame < sent.frames; ++frame)
            for (int word = 0; word < 1 << k; ++word)
                least[frame] =
                    std::min(least[frame], sent.cost(&codebook[word * sent.n], frame));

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

QA_TEST(osd_ignores_the_scale_of_its_input)
{
    const model used = with_effort(plain_bp(load_code("bch_63_36")), 2);
    const trial sent(*used.code, 1500, 3);
    for (const float scale : { 1e-6F, 0.2F, 50.0F, 1e9F }) {
        std::vector<float> llr = sent.llr;
        for (float& value : llr)
            value *= scale;
        CPPUNIT_ASSERT(sent.frame_errors(outcome(used, llr).words) < 15); // ML expects 6
    }
}

QA_TEST(infinite_llrs_get_a_short_search)
{
    const model used = with_effort(plain_bp(load_code("bch_63_36")), 5);
    const trial sent(*used.code, 300, 3);
    std::vector<float> llr = sent.llr;
    for (float& value : llr)
        value = std::copysign(INFINITY, value);
    const outcome first_order(used, llr, osd_of_order(1));
    CPPUNIT_ASSERT(outcome(used, llr, osd_of_order(3)).words == first_order.words);
    CPPUNIT_ASSERT(sent.frame_errors(first_order.words) <
                   sent.frame_errors(outcome(used, llr, osd_of_order(0)).words));
}

QA_TEST(confidence_is_near_the_chance_of_being_right)
{
    const model used = with_effort(plain_bp(load_code("bch_63_36")), 3);
    const trial sent(*used.code, 3000, 1);
    const outcome got(used, sent.llr);
    double doubt = 0;
    for (const frame_report& report : got.reports)
        doubt += 1 - report.confidence;
    const int errors = sent.frame_errors(got.words);
    CPPUNIT_ASSERT(doubt > errors && doubt < 2.5 * errors);
}

QA_TEST(pure_noise_seldom_passes_the_threshold_at_any_scale)
{
    const model used = with_effort(plain_bp(load_code("bch_31_16")), 2);
    decoder_options options;
    options.min_confidence = 0.99F;
    const trial noise(*used.code, 4000, -80);
    const double deviation = std::sqrt(2 * llr_mean(esn0_db_of(-80, used.code->rate())));
    for (const double size : { 1.0, 5.0, 25.0 }) {
        std::vector<float> llr = noise.llr;
        for (float& value : llr)
            value *= float(size / deviation);
        const outcome got(used, llr, options);
        const auto accepted = std::count_if(got.reports.begin(),
                                            got.reports.end(),
                                            [](const auto& report) { return report.ok; });
        CPPUNIT_ASSERT(accepted <= noise.frames / 99);
    }
    for (const frame_report& report :
         outcome(used, trial(*used.code, 50, 9).llr, options).reports)
        CPPUNIT_ASSERT(report.ok);
}

} // namespace
} // namespace qa
