// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/catalogue.h"
#include "model/iterations.h"
#include "model/model_file.h"
#include "model/shipped.h"
#include "qa.h"
#include "support/files.h"
#include "support/random.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace
{

using namespace gr::wbp::core;

/// In the format of release 1.0. Never change it: every later release must open it.
const std::string frozen_path = "tests/data/models/version_1.json";

std::string frozen_with(const std::string& part, const std::string& replacement)
{
    std::string bytes = read_file(frozen_path);
    qa::assert_contains(bytes, part);
    return bytes.replace(bytes.find(part), part.size(), replacement);
}

void assert_refused(const std::string& bytes, const std::string& cause)
{
    const std::string message = qa::error_of([&] { parse_model(bytes, "mine.json"); });
    qa::assert_contains(message, "mine.json");
    qa::assert_contains(message, cause);
}

QA_TEST(a_version_1_file_keeps_its_meaning)
{
    const model_ptr frozen = load_model(frozen_path);
    CPPUNIT_ASSERT_EQUAL(6, frozen->code->n());
    CPPUNIT_ASSERT_EQUAL(4, frozen->code->k());
    CPPUNIT_ASSERT(frozen->structure.sharing == weight_sharing::ss);
    CPPUNIT_ASSERT(frozen->structure.rule == check_rule::min_sum);
    CPPUNIT_ASSERT_EQUAL(4, frozen->structure.total_iterations());
    CPPUNIT_ASSERT_EQUAL(2, frozen->effort);
    CPPUNIT_ASSERT_EQUAL(0.7F, frozen->w_msg.at(2, 5));

    // Its networks are sigmoid(max(0, dB - 2) - 2), with the dB held from 1 to 6.
    CPPUNIT_ASSERT_DOUBLES_EQUAL(5, frozen->at(4).ch_scale, 1e-6);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.119203, frozen->at(-30).gamma, 1e-6);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(0.880797, frozen->at(30).gamma, 1e-6);
    CPPUNIT_ASSERT_EQUAL(1.0F, frozen->at(4).msg_scale);
    CPPUNIT_ASSERT_EQUAL(0.4F, frozen->at(4).beta);

    const std::vector<std::uint8_t> message = { 1, 0, 0, 0 };
    std::vector<std::uint8_t> word(6);
    frozen->code->encode(message, word);
    CPPUNIT_ASSERT(word == std::vector<std::uint8_t>({ 0, 0, 0, 0, 1, 1 }));
}

QA_TEST(version_2_holds_the_guide_and_gain_control)
{
    const model old = *load_model(frozen_path);
    const auto reread = [&](const auto& change) {
        model changed = old;
        change(changed);
        const std::string text = format_model(changed);
        qa::assert_contains(text, "\"version\": 2");
        CPPUNIT_ASSERT_EQUAL(text, format_model(parse_model(text, "mine.json")));
        return parse_model(text, "mine.json");
    };
    CPPUNIT_ASSERT(!old.guided() && !old.gain_control);
    CPPUNIT_ASSERT(reread([](model& m) { m.gain_control = true; }).gain_control);
    CPPUNIT_ASSERT_EQUAL(
        0.5F, reread([](model& m) { m.map.llrs = { 2, 0.5 }; }).map.llrs.at(1));
    assert_refused(frozen_with("\"effort\"", "\"input_map\": [1, -1], \"effort\""),
                   "input_map is -1");
    CPPUNIT_ASSERT_EQUAL(0.25F, reread([](model& m) { m.guide = 0.25F; }).at(3).guide);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        0.5, reread([](model& m) { m.pan.guide = m.pan.gamma; }).at(4).guide, 1e-6);
    CPPUNIT_ASSERT_EQUAL(
        0, reread([](model& m) { m = with_iterations(m, 0); }).structure.iterations);
    assert_refused(frozen_with("\"effort\"", "\"guide\": 1.5, \"effort\""),
                   "guide is 1.5");
}

QA_TEST(any_codes_name_gives_a_decoder_that_suits_it)
{
    CPPUNIT_ASSERT(load_model("hamming_31_26")->effort >= 2);
    CPPUNIT_ASSERT(load_model("nr_ldpc_300_100")->effort >= 2);
    CPPUNIT_ASSERT_EQUAL(0, load_model("wifi_1296_648")->effort);
    CPPUNIT_ASSERT_EQUAL(0, load_model("bch_1023_923")->structure.iterations);
    qa::assert_contains(qa::error_of([] { load_model("bch_63_37"); }),
                        "did you mean 'bch_63_36'");
}

QA_TEST(saving_loses_nothing)
{
    CPPUNIT_ASSERT_EQUAL(read_file(frozen_path), format_model(*load_model(frozen_path)));
}

QA_TEST(only_what_version_1_lacks_makes_a_file_version_2)
{
    model usual = plain_bp(load_code("bch_15_7"));
    usual.structure.rule = check_rule::min_sum;
    qa::assert_contains(format_model(usual), "\"version\": 1");
    std::vector<model> changed(3, usual);
    changed[0].structure.schedule = check_schedule::layered;
    changed[1].structure.message_bits = 8;
    changed[2].offset = 0.3F;
    for (const model& saved : changed) {
        qa::assert_contains(format_model(saved), "\"version\": 2");
        const model read = parse_model(format_model(saved), "saved");
        CPPUNIT_ASSERT(read.structure.schedule == saved.structure.schedule);
        CPPUNIT_ASSERT_EQUAL(saved.structure.message_bits, read.structure.message_bits);
        CPPUNIT_ASSERT_EQUAL(saved.offset, read.offset);
    }
}

QA_TEST(floats_round_trip_exactly)
{
    model saved = plain_bp(load_code("bch_63_36:rr"), 20);
    saved.structure.sharing = weight_sharing::fw;
    saved.w_msg = uniform_table(saved.structure, saved.code->h().edges(), 1);
    saved.w_ch = uniform_table(saved.structure, 63, -0.0F);
    seeded_random random(1);
    for (float& weight : saved.w_msg.values)
        weight = float(std::ldexp(random.uniform() - 0.5, 19 - random.below(170)));
    saved.w_msg.values[0] =
        7.038531e-26F; // Its shortest digits misread through a double.
    saved.w_msg.values[1] = std::nextafter(saved.w_msg.values[0], 0.0F);
    saved.seed = ~std::uint64_t{ 0 };
    saved.name = "caf\xC3\xA9 \"[\\\n";

    const std::string path = qa::scratch_file("round trip.json");
    save_model(saved, path);
    const model_ptr loaded = load_model(path);
    const auto same_bits = [](const weight_table& a, const weight_table& b) {
        return std::equal(a.values.begin(),
                          a.values.end(),
                          b.values.begin(),
                          b.values.end(),
                          [](float x, float y) {
                              return x == y && std::signbit(x) == std::signbit(y);
                          });
    };
    CPPUNIT_ASSERT(same_bits(saved.w_msg, loaded->w_msg));
    CPPUNIT_ASSERT(same_bits(saved.w_ch, loaded->w_ch));
    CPPUNIT_ASSERT_EQUAL(saved.seed, loaded->seed);
    CPPUNIT_ASSERT_EQUAL(saved.name, loaded->name);
}

QA_TEST(files_from_windows_editors_load)
{
    const std::string original = read_file(frozen_path);
    std::string utf8 = "\xEF\xBB\xBF";
    for (const char c : original)
        utf8 += c == '\n' ? "\r\n" : std::string(1, c);
    std::string utf16 = "\xFF\xFE";
    for (const char c : utf8.substr(3))
        utf16 += { c, '\0' };
    for (const std::string& bytes : { utf8, utf16 })
        CPPUNIT_ASSERT_EQUAL(original, format_model(parse_model(bytes, "notepad")));
}

QA_TEST(damage_is_refused_with_its_place)
{
    const std::vector<std::array<std::string, 3>> edits = {
        { "\"version\": 1", "\"version\": 5, \"novel\": 0", "newer than this gr-wbp" },
        { "gr-wbp model", "gr-wbp results", "not a gr-wbp model" },
        { "\"beta\"", "\"betta\"", "did you mean 'beta'" },
        { "\"effort\": 2,", "", "'effort' is missing" },
        { "\"effort\": 2", "\"effort\": 9", "effort is 9" },
        { "\"ss\"", "\"rnn-ss\"", "w_msg is 4 by 1" },
        { "min-sum", "minsum", "did you mean 'min-sum'" },
        { "\"beta\"", "\"schedule\": \"layerd\", \"beta\"", "did you mean 'layered'" },
        { "\"beta\"", "\"message_bits\": 4, \"beta\"", "must be 8 or 16" },
        { "\"beta\"", "\"message_bits\": 8, \"beta\"", "rnn-ss sharing" },
        { "\"beta\"", "\"offset\": -1, \"beta\"", "offset" },
        { "\"min-sum\"", "\"sum-product\", \"offset\": 1", "only min-sum" },
        { "[0.7]", "[NaN]", "line 18" },
        { "[0.7]", "[null]", "w_msg[2][0]: expected a finite number" },
        { "[0.7]", "[1e39]", "must be finite" },
        { "[0.7]", "[1e999]", "overflow" },
        { "[0.7]", "[0.7,0.7]", "w_msg[2]: has 2 weights" },
        { "\"beta\": 0.4", "\"beta\": 1.5", "from 0 to 1" },
        { "\"output_bias\": -2", "\"output_bias\": 1e40", "pan.w_ch" },
        { "\"iterations\": 2", "\"iterations\": 2000000000", "past the limit" },
        { "\"iterations\": 2", "\"iterations\": 2.5", "iterations: expected a whole" },
        { "\"columns\": 7", "\"columns\": 2000000000", "limit" },
        { "\"max_ebn0_db\": 6", "\"max_ebn0_db\": 0", "must ascend" },
        { "[1,2,3,4,5,6,0]", "[1,0,2,3,4,5,6]", "permutation 0 is not an automorphism" },
        { "[1,2,3,4,5,6,0]", "[1,2,3]", "permutation 0 is not an automorphism" },
    };
    for (const auto& [part, replacement, cause] : edits)
        assert_refused(frozen_with(part, replacement), cause);
    assert_refused(std::string(1000000, '['), "nested deeper");
    assert_refused("[1]", "not a gr-wbp model");
}

QA_TEST(every_truncation_is_refused)
{
    const std::string whole = read_file(frozen_path);
    for (std::size_t size = 0; size + 1 < whole.size(); size += 7)
        assert_refused(whole.substr(0, size), "damaged");
}

QA_TEST(a_bad_model_never_replaces_a_file)
{
    const std::string path = qa::scratch_file("kept.json");
    write_file(path, "precious");
    model bad = *load_model(frozen_path);
    bad.w_ch.values[1] = std::nanf("");
    qa::assert_contains(qa::error_of([&] { save_model(bad, path); }), "w_ch");
    CPPUNIT_ASSERT_EQUAL(std::string("precious"), read_file(path));
}

QA_TEST(shipped_models_load_and_mistyped_names_get_a_suggestion)
{
    qa::assert_contains(qa::error_of([] { load_model("nothing"); }),
                        "neither a shipped model nor a file");
    for (const std::string& name : shipped_model_names()) {
        CPPUNIT_ASSERT_EQUAL(name, load_model(name)->name);
        qa::assert_contains(qa::error_of([&] { load_model(name + "#"); }),
                            "did you mean '" + name);
    }
}

} // namespace
