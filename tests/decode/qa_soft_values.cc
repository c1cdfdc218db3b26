// SPDX-License-Identifier: GPL-3.0-or-later
// Hard bits, coarse values and unknown gains, and what confidence makes of them.
#include "qa.h"
#include "trial.h"

#include "code/elimination.h"
#include "model/shipped.h"

namespace qa
{
namespace
{

std::vector<float> scaled(std::vector<float> llr, float gain)
{
    for (float& value : llr)
        value *= gain;
    return llr;
}

/// Hard bits of this size. Odd frames have t errors, and even ones from 0 to t.
trial with_errors(const code& of, int frames, int t, float size)
{
    trial sent(of, frames, 0);
    seeded_random random(t);
    for (int frame = 0; frame < frames; ++frame) {
        float* llr = &sent.llr[frame * sent.n];
        for (int v = 0; v < sent.n; ++v)
            llr[v] = sent.words[frame * sent.n + v] != 0 ? size : -size;
        std::vector<int> places = all_but(sent.n);
        for (int i = 0, count = frame % 2 != 0 ? t : random.below(t + 1); i < count;
             ++i) {
            std::swap(places[i], places[i + random.below(sent.n - i)]);
            llr[places[i]] *= -1;
        }
    }
    return sent;
}

void assert_corrects(const model& used, int t, int frames)
{
    for (const auto& [size, threshold] :
         { std::pair(4.0F, 0.0F), { INFINITY, 0.5F }, { 0.1F, 0.5F }, { 4.0F, 1.0F } }) {
        const trial sent = with_errors(*used.code, frames, t, size);
        decoder_options options;
        options.min_confidence = threshold;
        const outcome got(with_effort(used, 2), sent.llr, options);
        CPPUNIT_ASSERT_EQUAL_MESSAGE(used.name, 0, sent.frame_errors(got.words));
        for (const frame_report& report : got.reports)
            CPPUNIT_ASSERT_MESSAGE(used.name, report.ok || threshold > 0.5F);
    }
}

QA_TEST(hard_noise_passes_even_odds_only_as_it_would_a_hard_decoder)
{
    // The shares of all words that lie within t bits of a codeword.
    for (const auto& [name, share] :
         { std::pair("bch_63_36", 0.0572), { "golay_24_12", 0.568 } }) {
        const model_ptr used = load_model(name);
        std::vector<float> noise(4000 * std::size_t(used->code->n()));
        seeded_random random(1);
        std::generate(
            noise.begin(), noise.end(), [&] { return random.below(2) ? 1 : -1; });
        decoder_options options;
        options.min_confidence = 0.5F;
        const auto reports = outcome(*used, noise, options).reports;
        const auto passed = std::count_if(
            reports.begin(), reports.end(), [](auto& each) { return each.ok; });
        CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(name, share, double(passed) / 4000, 0.02);
    }
}

QA_TEST(shipped_models_correct_t_hard_errors)
{
    for (const auto& [name, t] : { std::pair("bch_31_16", 3),
                                   { "bch_63_36", 5 },
                                   { "bch_63_45", 3 },
                                   { "bch_63_51", 2 },
                                   { "bch_127_64", 10 },
                                   { "ebch_128_64", 10 },
                                   { "rm_32_16", 3 },
                                   { "pocsag", 2 },
                                   { "p25_nid", 11 },
                                   { "ccsds_bch", 1 },
                                   { "golay_23_12", 3 },
                                   { "golay_24_12", 3 },
                                   { "dmr_golay_20_8", 3 },
                                   { "sarsat_82_61", 3 },
                                   { "sarsat_38_26", 2 },
                                   { "hamming_7_4", 1 },
                                   { "hamming_15_11", 1 },
                                   { "ccsds_128_64", 6 } })
        assert_corrects(*load_model(name), t, 400);
}

/// k and t are from Lin and Costello's table of BCH codes.
QA_TEST(bch_and_reed_muller_codes_correct_t_hard_errors)
{
    for (const auto& [name, t] : { std::pair("bch_15_5", 3),
                                   { "bch_31_6", 7 },
                                   { "bch_63_7", 15 },
                                   { "bch_63_18", 10 },
                                   { "bch_127_8", 31 },
                                   { "bch_127_43", 14 },
                                   { "bch_127_99", 4 },
                                   { "bch_255_247", 1 },
                                   { "bch_255_191", 8 },
                                   { "bch_255_131", 18 },
                                   { "bch_255_87", 26 },
                                   { "bch_255_47", 42 },
                                   { "bch_255_9", 63 },
                                   { "rm_128_64", 7 },
                                   { "rm_256_37", 31 },
                                   { "rm_256_163", 7 } }) {
        code_options changes;
        for (int variant = 0; variant < (name[0] == 'b' ? 4 : 2); ++variant) {
            changes.reverse = variant % 2 != 0;
            changes.shorten = variant == 2 ? 3 : 0;
            changes.extend = variant == 3;
            assert_corrects(
                plain_bp(load_code(name + std::string(":std"), changes)), t, 16);
        }
    }
    CPPUNIT_ASSERT(!load_code("ccsds_128_64")->traits().bch);
    CPPUNIT_ASSERT(!load_code("ebch_128_64")->traits().reed_muller);
}

/// Errors inside a light codeword put a second word just one bit further away.
QA_TEST(errors_that_lead_towards_another_codeword_are_corrected)
{
    const model used = with_effort(plain_bp(load_code("bch_255_131")), 2);
    bytes message(131), light(255);
    message.back() = 1;
    used.code->encode(message, light);
    trial sent = with_errors(*used.code, 1, 0, 4);
    for (int v = 0, errors = 0; errors < 18; ++v)
        if (light[v] != 0) {
            sent.llr[v] *= -1;
            ++errors;
        }
    CPPUNIT_ASSERT_EQUAL(0, sent.frame_errors(outcome(used, sent.llr).words));
}

QA_TEST(every_pattern_of_three_errors_in_a_golay_word_is_corrected)
{
    const model used = *load_model("golay_24_12");
    trial sent = with_errors(*used.code, 2024, 0, 1);
    float* llr = sent.llr.data();
    for (int a = 0; a < 24; ++a)
        for (int b = 0; b < a; ++b)
            for (int c = 0; c < b; ++c, llr += 24)
                for (const int v : { a, b, c })
                    llr[v] *= -1;
    CPPUNIT_ASSERT_EQUAL(0, sent.frame_errors(outcome(used, sent.llr).words));
}

QA_TEST(coarse_values_lose_only_what_maximum_likelihood_loses)
{
    const model used = *load_model("bch_63_36");
    for (const auto& [levels, ebn0_db] : { std::pair(1.0F, 4.5), { 4.0F, 2.5 } }) {
        trial sent(*used.code, 4000, ebn0_db);
        for (float& value : sent.llr)
            value = std::copysign(std::min(std::ceil(std::abs(value) / 2), levels) - 0.5F,
                                  value);
        const outcome got(used, sent.llr);
        int avoidable = 0;
        for (int frame = 0; frame < sent.frames; ++frame)
            avoidable += sent.cost(&got.words[frame * 63], frame) >
                                 sent.cost(&sent.words[frame * 63], frame)
                             ? 1
                             : 0;
        CPPUNIT_ASSERT(sent.frame_errors(got.words) > 30);
        CPPUNIT_ASSERT_LESSEQUAL(sent.frame_errors(got.words) / 8, avoidable);
    }
}

/// The algebraic decoder stops at 10 errors, but ML corrects almost every pattern of 11.
QA_TEST(hard_bits_are_corrected_beyond_t)
{
    const model used = *load_model("bch_127_64");
    const trial sent = with_errors(*used.code, 200, 11, 1);
    CPPUNIT_ASSERT_LESSEQUAL(2, sent.frame_errors(outcome(used, sent.llr).words));
}

QA_TEST(recommended_models_ignore_the_gain)
{
    for (const char* name : { "bch_63_36", "ccsds_128_64", "pocsag" }) {
        const model used = *load_model(name);
        const trial sent(*used.code, 1000, 2.5);
        for (const model& each : { used, with_effort(used, 0) }) {
            const outcome usual(each, sent.llr);
            for (const float gain : { 1e-9F, 1e-3F, 1e3F, 1e9F }) {
                const outcome got(each, scaled(sent.llr, gain));
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    sent.frame_errors(usual.words), sent.frame_errors(got.words), 3);
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    usual.confident(0.99F), got.confident(0.99F), 3);
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    double(usual.work), double(got.work), 0.1 * double(usual.work));
            }
        }
    }
}

QA_TEST(the_search_ignores_the_gain_after_any_bp)
{
    const model used = with_effort(plain_bp(load_code("bch_63_36")), 2);
    const trial sent(*used.code, 1500, 3);
    for (const float gain : { 1e-6F, 0.2F, 50.0F, 1e9F })
        CPPUNIT_ASSERT(sent.frame_errors(outcome(used, scaled(sent.llr, gain)).words) <
                       15); // ML expects 6
}

QA_TEST(known_bits_do_not_drown_the_others)
{
    const model used = *load_model("ccsds_128_64");
    for (const float size : { 300.0F, 1e12F, INFINITY }) {
        trial sent(*used.code, 500, 1);
        const int usual_errors =
            sent.frame_errors(outcome(with_effort(used, 0), sent.llr).words);
        for (std::size_t v = 0; v < sent.llr.size(); v += 4)
            sent.llr[v] = sent.words[v] != 0 ? size : -size;
        CPPUNIT_ASSERT_LESS(
            usual_errors / 3,
            sent.frame_errors(outcome(with_effort(used, 0), sent.llr).words));
        CPPUNIT_ASSERT_LESSEQUAL(1, sent.frame_errors(outcome(used, sent.llr).words));
    }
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

QA_TEST(a_word_with_an_equal_rival_has_half_the_confidence_at_most)
{
    // Four errors in a Golay word leave six codewords as near.
    const model used = *load_model("golay_24_12");
    trial sent = with_errors(*used.code, 1, 0, 9);
    for (int v = 0; v < 4; ++v)
        sent.llr[v] *= -1;
    CPPUNIT_ASSERT_LESS(1 / 6.0F, outcome(used, sent.llr).reports[0].confidence);

    // Erasing all that tells two words apart leaves odds of 2^19 against noise.
    const model longer = with_effort(*load_model("bch_63_36"), 5);
    bytes message(36), light(63);
    message.back() = 1;
    longer.code->encode(message, light);
    sent = with_errors(*longer.code, 1, 0, 9);
    for (int v = 0; v < 63; ++v)
        sent.llr[v] = light[v] != 0 ? (v % 2 != 0 ? 1e-3F : -1e-3F) : sent.llr[v];
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        0.5, outcome(longer, sent.llr).reports[0].confidence, 0.02);
}

QA_TEST(pure_noise_seldom_passes_the_threshold_at_any_gain)
{
    const model used = with_effort(plain_bp(load_code("bch_31_16")), 2);
    decoder_options options;
    options.min_confidence = 0.99F;
    const trial noise(*used.code, 4000, -80);
    std::vector<float> sliced = noise.llr;
    for (float& value : sliced)
        value = std::copysign(1e-3F, value);
    for (const auto& llr : { noise.llr, sliced })
        for (const float gain : { 1.0F, 5e3F, 25e3F, 1e9F })
            CPPUNIT_ASSERT(outcome(used, scaled(llr, gain), options).confident(0.99F) <=
                           noise.frames / 99);
    for (const frame_report& report :
         outcome(used, trial(*used.code, 50, 9).llr, options).reports)
        CPPUNIT_ASSERT(report.ok);
}

} // namespace
} // namespace qa
