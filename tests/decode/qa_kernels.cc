// SPDX-License-Identifier: GPL-3.0-or-later
// Each BP kernel by itself, whichever of them the decoder would choose.
#include "qa.h"
#include "trial.h"

#include "decode/bp/circulant_graph.h"
#include "decode/bp/learned_bp.h"
#include "reference.h"

#include <cmath>
#include <optional>

namespace qa
{
namespace
{

constexpr double kernel_ebn0_db = 3;
constexpr float untouched = 777;

/// Frames as the kernels take them, and all that a run gives back.
struct bp_frames {
    bp_frames(const model& used, const trial& sent)
        : size(padded_size(sent.n)),
          inputs(std::size_t(size) * sent.frames),
          soft(inputs.size()),
          mean(inputs.size(), untouched),
          words(inputs.size() / 64)
    {
        for (int frame = 0; frame < sent.frames; ++frame) {
            const int at = frame * size;
            for (int v = 0; v < sent.n; ++v) // Like the decoder, this gives no -0.
                inputs[at + v] = 0 - bits_per_nat * sent.llr[frame * sent.n + v];
            jobs.push_back({ &inputs[at],
                             &words[at / 64],
                             &soft[at],
                             used.at(frame % 7),
                             0,
                             false,
                             &mean[at] });
        }
    }

    void run(const model& used, kernel_choice choice, bool early_stop = true)
    {
        make_bp_kernel(bp_plan(used), choice)
            ->run(jobs.data(),
                  int(jobs.size()),
                  { 0, used.structure.iterations, early_stop });
    }

    void assert_same_as(const bp_frames& other) const
    {
        CPPUNIT_ASSERT(words == other.words && soft == other.soft && mean == other.mean);
        for (std::size_t i = 0; i < jobs.size(); ++i) {
            CPPUNIT_ASSERT_EQUAL(other.jobs[i].iterations, jobs[i].iterations);
            CPPUNIT_ASSERT_EQUAL(other.jobs[i].converged, jobs[i].converged);
        }
    }

    int size;
    aligned_vector<float> inputs, soft, mean;
    std::vector<std::uint64_t> words;
    std::vector<bp_job> jobs;
};

model integer_min_sum(const code_ptr& decoded,
                      check_schedule schedule,
                      int bits,
                      int iterations)
{
    model made = plain_bp(decoded, iterations);
    made.structure.rule = check_rule::min_sum;
    made.structure.schedule = schedule;
    made.structure.message_bits = bits;
    made.offset = 0.5;
    return made;
}

/// Every schedule, rule and number format that has both kernels, with a PAN.
std::vector<model> shared_weight_models(const code_ptr& decoded)
{
    std::vector<model> models;
    for (const auto sharing : { weight_sharing::rnn_ss, weight_sharing::ss })
        for (const auto rule :
             { check_rule::sum_product, check_rule::min_sum, check_rule::soft_min })
            for (const bool damped : { false, true })
                for (const auto schedule :
                     { check_schedule::flooding, check_schedule::layered }) {
                    model made = random_model(decoded, sharing, rule, damped, 0);
                    made.structure.schedule = schedule;
                    made.offset = rule == check_rule::min_sum ? 0.3F : 0;
                    models.push_back(made);
                    made.structure.message_bits = 8;
                    if (made.allows_integers())
                        models.push_back(made);
                }
    return models;
}

/// Checks on 0 to 9 bits, many of which share none.
code_ptr ragged_code()
{
    seeded_random random(2);
    row_list rows(40);
    for (std::size_t row = 0; row < rows.size(); ++row)
        for (int i = 0; i < int(row) % 10; ++i)
            rows[row].push_back(11 * i + random.below(11));
    return std::make_shared<code>(code_definition{ "ragged", sparse_matrix(100, rows) });
}

/// A value for each column of each frame.
std::vector<float> unpunctured(const code& decoded, const trial& sent)
{
    std::vector<float> llr(std::size_t(sent.frames) * decoded.h().columns());
    for (std::size_t i = 0; i < sent.llr.size(); ++i)
        llr[i / decoded.n() * decoded.h().columns() +
            decoded.sent().columns[i % decoded.n()]] = sent.llr[i];
    return llr;
}

QA_TEST(the_batch_and_one_frame_kernels_agree_bit_for_bit)
{
    for (const code_ptr& decoded :
         { load_code("rm_32_16"), load_code("ccsds_128_64"), ragged_code() }) {
        trial sent(*decoded, 80, kernel_ebn0_db);
        // Erasures, and frames that saturate the integers.
        for (std::size_t i = 0; i < sent.llr.size(); ++i)
            sent.llr[i] *= i % 41 == 0 ? 0 : i / sent.n % 4 == 0 ? 100 : 1;
        for (const model& used : shared_weight_models(decoded))
            on_every_simd_target([&] {
                bp_frames batch(used, sent), lone(used, sent);
                batch.run(used, kernel_choice::batch);
                lone.run(used, kernel_choice::lone);
                batch.assert_same_as(lone);
            });
    }
}

QA_TEST(the_circulant_kernel_agrees_with_the_batch_on_any_matrix)
{
    code_options with_crc;
    with_crc.crc = "crc-16/xmodem";
    // DVB has checks of one block row that share bits, and 5G's filler bits cut blocks.
    for (const auto& [decoded, ebn0_db] :
         { std::pair(load_code("dvbs2_16200_13320"), 3.2),
           { load_code("nr_ldpc_810_395", with_crc), 1.8 },
           { load_code("wifi_1944_972"), 1.5 },
           { load_code("ccsds_128_64"), 2 },
           { load_code("rm_32_16"), 2 },
           { ragged_code(), 3 } }) {
        trial sent(*decoded, 2 + 8000 / decoded->n(), ebn0_db);
        sent.n = decoded->h().columns();
        sent.llr = unpunctured(*decoded, sent);
        for (std::size_t i = 0; i < std::size_t(sent.n); ++i)
            sent.llr[i] *= 100;
        for (model used : shared_weight_models(decoded)) {
            if (!used.allows_integers() || !used.structure.layered())
                continue;
            used.structure.iterations = 12;
            bp_frames batch(used, sent);
            batch.run(used, kernel_choice::batch);
            on_every_simd_target([&] {
                bp_frames circulant(used, sent);
                circulant.run(used, kernel_choice::circulant);
                batch.assert_same_as(circulant);
            });
        }
    }
}

QA_TEST(a_standards_matrix_fills_the_lanes)
{
    for (const char* name : { "dvbs2_16200_7200",
                              "nr_ldpc_9504_8448",
                              "wifi_1944_972",
                              "ccsds_8192_4096",
                              "ccsds_8160_7136" }) {
        const code_ptr decoded = load_code(name);
        const float cost = circulant_graph(decoded->h(), 32).cost();
        CPPUNIT_ASSERT_MESSAGE(name, float(decoded->h().edges()) / cost > 14);
    }
}

QA_TEST(integers_give_the_same_on_every_instruction_set)
{
    const auto decoded = load_code("ccsds_128_64");
    const trial sent(*decoded, 150, kernel_ebn0_db);
    for (const model& used : shared_weight_models(decoded)) {
        if (!used.allows_integers())
            continue;
        std::optional<bp_frames> first;
        on_every_simd_target([&] {
            bp_frames got(used, sent);
            got.run(used, kernel_choice::batch);
            if (first)
                got.assert_same_as(*first);
            else
                first = std::move(got);
        });
    }
}

/// `soft` and `mean` against the last, and the mean, of the reference's outputs.
void assert_outputs_match(const model& used, const trial& sent, double share)
{
    std::vector<std::vector<std::vector<double>>> expected;
    for (int frame = 0; frame < sent.frames; ++frame) {
        std::vector<double> llr(sent.n);
        for (int v = 0; v < sent.n; ++v)
            llr[v] = -sent.llr[frame * sent.n + v];
        expected.push_back(reference_decode(used, llr, frame % 7));
    }
    const int inner = used.structure.iterations;
    on_every_simd_target([&] {
        bp_frames got(used, sent);
        learned_bp(bp_plan(used), true).run(got.jobs.data(), sent.frames);
        for (int frame = 0; frame < sent.frames; ++frame) {
            const bp_job& job = got.jobs[frame];
            const int first = (job.iterations - 1) / inner * inner;
            for (int v = 0; v < sent.n; ++v) {
                double mean = 0;
                for (int t = first; t < job.iterations; ++t)
                    mean += expected[frame][t][v] / (job.iterations - first);
                const double last = expected[frame][job.iterations - 1][v];
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    last, job.soft[v] / bits_per_nat, share * (1 + std::abs(last)));
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    mean, job.mean[v] / bits_per_nat, share * (1 + std::abs(mean)));
            }
        }
    });
}

QA_TEST(the_mean_covers_the_iterations_that_the_last_stage_ran)
{
    const auto decoded = load_code("bch_31_16");
    const trial sent(*decoded, 40, kernel_ebn0_db);
    for (const auto schedule : { check_schedule::flooding, check_schedule::layered })
        for (const int stages : { 0, 3 }) {
            model used = random_model(
                decoded, weight_sharing::ss, check_rule::sum_product, true, stages);
            used.structure.schedule = schedule;
            assert_outputs_match(used, sent, 0.002);
        }
}

QA_TEST(soft_min_follows_its_reference)
{
    const auto decoded = load_code("ccsds_128_64");
    const trial sent(*decoded, 20, 1);
    for (const auto schedule : { check_schedule::flooding, check_schedule::layered }) {
        model used =
            random_model(decoded, weight_sharing::ss, check_rule::soft_min, false, 0);
        used.structure.schedule = schedule;
        assert_outputs_match(used, sent, 0.002);
    }
}

QA_TEST(soft_min_in_integers_loses_few_more_frames_than_sum_product)
{
    const auto decoded = load_code("nr_ldpc_1500_300");
    const trial sent(*decoded, 1000, 0.5);
    model used = plain_bp(decoded, 25);
    used.structure.schedule = check_schedule::layered;
    const auto frame_errors = [&] {
        return sent.frame_errors(outcome(used, sent.llr).words);
    };
    const int best = frame_errors();
    used.structure.rule = check_rule::soft_min;
    used.w_msg.values = { 0.96F };
    used.w_ch.values = { 1.5F };
    CPPUNIT_ASSERT_GREATER(4 * best, frame_errors()); // It is still min-sum.
    used.soft_min = { 0.2F, 3.5F, 0.35F };
    for (const int bits : { 8, 16 }) {
        used.structure.message_bits = bits;
        CPPUNIT_ASSERT_LESS(best * 3 / 2, frame_errors());
    }
}

QA_TEST(integers_are_exact_on_their_own_grid)
{
    const auto decoded = load_code("ccsds_128_64");
    // So noisy that BP runs on, and no total saturates.
    trial sent(*decoded, 70, -3);
    for (float& llr : sent.llr)
        llr = std::round(llr * 4) / 4;
    for (const auto schedule : { check_schedule::flooding, check_schedule::layered })
        for (const int bits : { 8, 16 })
            assert_outputs_match(
                integer_min_sum(decoded, schedule, bits, 70), sent, 1e-5);
}

QA_TEST(saturated_bytes_lose_few_more_frames_than_16_bits)
{
    const auto decoded = load_code("ccsds_128_64");
    const trial sent(*decoded, 10000, 4);
    const auto frame_errors = [&](int bits) {
        model used = integer_min_sum(decoded, check_schedule::layered, bits, 15);
        // At this gain, most totals reach the limit of a byte.
        used.w_ch.values = { 2 };
        used.w_msg.values = { 0.9F };
        used.offset = 1;
        return sent.frame_errors(outcome(used, sent.llr).words);
    };
    const int expected = frame_errors(16);
    CPPUNIT_ASSERT(expected > 10);
    CPPUNIT_ASSERT_LESS(expected * 4 / 3, frame_errors(8));
}

QA_TEST(the_mean_can_be_kept_for_frames_that_fail)
{
    const model used =
        integer_min_sum(load_code("ccsds_128_64"), check_schedule::layered, 8, 5);
    const trial sent(*used.code, 60, 2);
    for (const auto choice : { kernel_choice::batch, kernel_choice::lone }) {
        bp_frames got(used, sent);
        for (bp_job& job : got.jobs)
            job.mean_if_converged = false;
        got.run(used, choice);
        int failed = 0;
        for (const bp_job& job : got.jobs) {
            CPPUNIT_ASSERT_EQUAL(job.converged, job.mean[0] == untouched);
            failed += job.converged ? 0 : 1;
        }
        CPPUNIT_ASSERT(failed > 5 && failed < 55);
    }
}

} // namespace
} // namespace qa
