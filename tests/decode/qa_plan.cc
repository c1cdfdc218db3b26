// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa.h"
#include "trial.h"

#include "decode/idle_decoders.h"
#include "decode/plan.h"
#include "matrix_io/matrix_writer.h"
#include "model/model_file.h"
#include "model/shipped.h"
#include "support/files.h"

namespace qa
{
namespace
{

/// All that a model says but its names and its code.
std::string decoder_in(model used)
{
    used.name = used.command = "";
    used.code = load_code("hamming_7_4");
    return format_model(used);
}

QA_TEST(a_matrix_file_gets_the_decoder_of_its_name)
{
    for (const char* name : { "bch_63_36",
                              "bch_63_39",
                              "bch_255_207",
                              "bch_2047_1981",
                              "rm_32_16",
                              "rm_64_22",
                              "golay_24_12",
                              "ccsds_128_64",
                              "wifi_648_324",
                              "wifi_1944_1296",
                              "dvbs2_16200_7200" }) {
        const model_ptr named = load_model(name);
        const bool is_dense = !named->code->traits().is_ldpc();
        const std::string file = scratch_file("h.alist");
        write_file(
            file,
            format_alist(load_code(name + std::string(is_dense ? ":std" : ""))->h()));
        const model_ptr read = load_model(file);
        CPPUNIT_ASSERT_EQUAL_MESSAGE(name, decoder_in(*named), decoder_in(*read));
        CPPUNIT_ASSERT(read->code->traits().family == named->code->traits().family);
        if (named->structure.iterations > 0 && named->code->n() != 255)
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                1, 1.0 * read->code->h().edges() / named->code->h().edges(), 0.1);
    }
}

QA_TEST(a_polynomial_gets_the_decoder_of_its_name)
{
    for (const auto& [name, polynomial] : { std::pair("bch_63_36", "poly_63_0x86E8113"),
                                            { "bch_255_239", "poly_255_0x16F63" },
                                            { "hamming_15_11", "bch_15_11" },
                                            { "golay_23_12", "poly_23_0xC75" } })
        CPPUNIT_ASSERT_EQUAL(decoder_in(*load_model(name)),
                             decoder_in(*load_model(polynomial)));
}

QA_TEST(every_size_of_5g_gets_bp_and_decodes_strong_frames_or_warns)
{
    seeded_random random(3);
    for (int draw = 0; draw < 60; ++draw) {
        const int k = 20 + random.below(700), n = k + k / 5 + 8 + random.below(2 * k);
        const std::string name = text(
            "nr_ldpc_", n, '_', k, ",bg=", 1 + random.below(2), ",rv=", random.below(4));
        const model_ptr used = load_model(name);
        CPPUNIT_ASSERT_MESSAGE(name, used->structure.iterations >= 16);
        CPPUNIT_ASSERT_EQUAL_MESSAGE(
            name, used->code->carried() <= 1024, used->effort > 0);
        const trial sent(*used->code, 3, 18);
        if (used->code->definition().warnings.empty())
            CPPUNIT_ASSERT_EQUAL_MESSAGE(
                name, 0, sent.frame_errors(outcome(*used, sent.llr).words));
    }
}

QA_TEST(a_long_code_fails_noise_even_with_the_search)
{
    for (const char* name : { "dvbs2_bch_3240_3072", "bch_2047_1926", "wifi_1296_648" }) {
        const model_ptr used = load_model(name);
        const trial noise(*used->code, 4, -30);
        const outcome got(with_effort(*used, std::max(used->effort, 1)), noise.llr);
        CPPUNIT_ASSERT_EQUAL_MESSAGE(name, 4, got.count(stage::none));
    }
}

QA_TEST(a_long_bch_code_corrects_t_errors_whatever_their_sizes)
{
    const model_ptr used = load_model("dvbs2_bch_3240_3072");
    trial sent(*used->code, 6, 30);
    seeded_random random(1);
    for (float& llr : sent.llr)
        llr *= float(random.uniform());
    for (int frame = 0; frame < sent.frames; ++frame)
        for (int error = 0; error < 2 * frame + 2; ++error)
            sent.llr[frame * sent.n + 250 * error] *= -1;
    const outcome got(*used, sent.llr);
    CPPUNIT_ASSERT_EQUAL(0, sent.frame_errors(got.words) + got.count(stage::none));
}

QA_TEST(strong_frames_with_another_crc_mask_are_refused)
{
    for (const char* name :
         { "nr_ldpc_160_80", "bch_127_64", "rm_128_64", "wifi_648_324" }) {
        code_options ours, theirs;
        ours.crc = "0x11021,xor=0x3D";
        const model_ptr used = load_model(name, ours);
        for (const char* mask : { "1", "8001", "5A5A", "FFFF" }) {
            theirs.crc = text("0x11021,xor=", mask);
            const trial others(*load_code(name, theirs), 5, 9);
            CPPUNIT_ASSERT_EQUAL_MESSAGE(
                name, 0, outcome(*used, others.llr).confident(0.9F));
        }
        const trial own(*used->code, 20, 6);
        CPPUNIT_ASSERT_EQUAL_MESSAGE(name, 20, outcome(*used, own.llr).confident(0.999F));
    }
}

QA_TEST(a_borrowed_model_says_whose_weights_it_has)
{
    CPPUNIT_ASSERT_EQUAL(std::string("the weights of the shipped model bch_127_64"),
                         load_model("nr_polar_128_64")->command);
}

QA_TEST(decoders_of_one_model_share_its_plan)
{
    const model_ptr used = load_model("bch_63_36");
    decoder_options other_form, other_effort;
    other_form.output = output_kind::llr;
    other_effort.effort = 1;
    const plan_ptr plan = plan_for(used, {});
    CPPUNIT_ASSERT(plan == plan_for(used, other_form));
    CPPUNIT_ASSERT(plan != plan_for(used, other_effort));
    CPPUNIT_ASSERT(plan != plan_for(load_model("bch_63_45"), {}));
}

QA_TEST(fifty_decoders_stay_at_hand_and_a_thousand_do_not)
{
    idle_decoders idle;
    std::vector<model_ptr> models;
    const auto use = [&](const model_ptr& each) {
        std::unique_ptr<decoder> found = idle.take(each, {});
        const bool was_kept = found != nullptr;
        idle.put_back(was_kept ? std::move(found) : std::make_unique<decoder>(each));
        return was_kept;
    };
    for (int i = 0; i < 50; ++i)
        CPPUNIT_ASSERT(!use(
            models.emplace_back(load_model(text("nr_ldpc_", 2000 + 100 * i, "_1500")))));
    for (const model_ptr& each : models)
        CPPUNIT_ASSERT(use(each));
    const model small = plain_bp(load_code("hamming_7_4"));
    for (int i = 0; i < 1000; ++i)
        use(std::make_shared<model>(small));
    CPPUNIT_ASSERT_EQUAL(1L, models.back().use_count());
}

QA_TEST(recent_things_are_bounded_by_their_memory)
{
    using store = recent<int, int>;
    store kept;
    for (int key = 0; key < 4; ++key)
        kept.put(key, key, store::most_bytes / 3);
    CPPUNIT_ASSERT(!kept.take(0) && kept.take(1) == 1 && !kept.take(1));
}

/// The counts stand in for times, which no test may depend on.
QA_TEST(a_call_of_the_advised_size_takes_a_bounded_work_on_noise)
{
    for (const char* name : { "nr_polar_256_128", "ccsds_512_256", "bch_63_36" }) {
        const model_ptr used = load_model(name);
        const trial noise(*used->code, 4, -30);
        const double each = double(outcome(*used, noise.llr).work) / noise.frames;
        const double all = each * double(decoder(used).frames_at_a_time(noise.llr));
        CPPUNIT_ASSERT_MESSAGE(name, all < 5e8);
    }
    // Short codes need large calls for their speed.
    CPPUNIT_ASSERT(decoder(load_model("bch_63_36")).frames_at_a_time({}) > 4096);
}

} // namespace
} // namespace qa
