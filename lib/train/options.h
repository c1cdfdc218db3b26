// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wbp/types.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::wbp::core
{

/// What the user asked for. The preset, or the model to start from, supplies the rest.
struct training_options {
    std::optional<std::string> sharing, rule, schedule, adapt, fix, name;
    std::optional<int> iterations, rrd, effort;
    bool pan = false, damping = false;

    std::optional<std::string> preset, loss, start, sampling, keep;
    std::optional<std::vector<double>> ebn0_db;
    std::optional<int> steps, batch, decay_steps, validate_steps, validation_frames;
    std::optional<double> learning_rate, learning_rate_decay, eta, eta_decay, clip,
        sharpness;
    std::optional<std::uint64_t> seed;
};

/// Calls visit(name, placeholder, help, member) for each option that shapes the decoder.
/// The command line, Python and the recorded command all come from these two lists.
template <class Options, class Visit>
void for_each_structure_option(Options& options, const Visit& visit)
{
    visit("sharing",
          "KIND",
          "weights: rnn-ss (one pair; default), ss (a pair for each iteration), rnn-fw "
          "(one for each edge) or fw (for each edge and iteration)",
          options.sharing);
    visit("pan", "", "adapt the parameters to the SNR", options.pan);
    visit("damping", "", "damp the messages, by a trained factor gamma", options.damping);
    visit("iterations",
          "T",
          "of BP, in each stage with RRD (default 5, or 2 with RRD)",
          options.iterations);
    visit("rrd",
          "T_OUT",
          "stages of random redundant decoding, mixed by a trained factor beta",
          options.rrd);
    visit("rule",
          "RULE",
          "of the checks: sum-product (default), or the faster min-sum",
          options.rule);
    visit("schedule",
          "ORDER",
          "of the checks: flooding (default), or layered, which needs about half the "
          "iterations",
          options.schedule);
    visit("fix",
          "NAME=VALUE,...",
          "hold some of w_msg, w_ch, gamma and beta at a value: w_ch=1,gamma=0.2",
          options.fix);
    visit("adapt",
          "NAME,...",
          "adapt only these parameters to the SNR: w_msg,w_ch",
          options.adapt);
    visit(
        "effort",
        "E",
        "of the OSD that the saved model runs after BP; training ignores it (default 0)",
        options.effort);
    visit("name", "TEXT", "of the model (default: the code's)", options.name);
}

/// Likewise for each option of the optimiser.
template <class Options, class Visit>
void for_each_recipe_option(Options& options, const Visit& visit)
{
    visit("loss",
          "LOSS",
          "soft-ber (default), cross-entropy or soft-success",
          options.loss);
    visit("preset",
          "NAME",
          "defaults for the options below: default, or paper for the paper's recipe",
          options.preset);
    visit("sharpness",
          "FACTOR",
          "on the LLRs that the loss sees; more is nearer the BER itself (default 8, or "
          "1 for cross-entropy)",
          options.sharpness);
    visit("ebn0",
          "FROM:TO:STEP",
          "the training SNRs, as Eb/N0 in dB (default 1:8:1)",
          options.ebn0_db);
    visit("steps", "N", "of RMSprop (default: by the decoder's size)", options.steps);
    visit("batch",
          "FRAMES",
          "in each step, shared among the SNRs (default 256)",
          options.batch);
    visit("learning-rate", "RATE", "at the start (default 0.01)", options.learning_rate);
    visit("learning-rate-decay",
          "FACTOR",
          "on the rate, at each decay (default 0.7)",
          options.learning_rate_decay);
    visit("eta",
          "ETA",
          "the multi-loss's discount at the start (default 0.25)",
          options.eta);
    visit("eta-decay",
          "FACTOR",
          "on eta, at each decay; 1 fixes eta (default 0.5)",
          options.eta_decay);
    visit("decay-steps",
          "N",
          "between decays (default: a tenth of the steps)",
          options.decay_steps);
    visit("clip",
          "NORM",
          "the gradient's largest L2 norm; 0 is no limit (default 10)",
          options.clip);
    visit(
        "start",
        "HOW",
        "the first weights: search (a coarse direct search; default), given (plain BP's, "
        "or by default a model's) or random (given, with PyTorch's random PAN)",
        options.start);
    visit("sampling",
          "HOW",
          "balanced (oversample errors and weigh SNRs alike; default) or plain",
          options.sampling);
    visit("keep",
          "WHICH",
          "model to save: best by validation BER (default), or last",
          options.keep);
    visit("validate-steps",
          "N",
          "between validations (default: a tenth of the steps)",
          options.validate_steps);
    visit("validation-frames",
          "N",
          "at each SNR (default: by the decoder's size)",
          options.validation_frames);
    visit(
        "seed", "S", "of the noise and of RRD's permutations (default 1)", options.seed);
}

/// An option and its value as a shell reads them, after a space.
std::string option_words(const std::string& name, const std::string& value);

/// Likewise --code, with the code options that are set.
std::string code_words(const std::string& code, const code_options& changes);

/// The options given, as words of `gr_wbp train`, each after a space.
std::string option_words(const training_options& options);

} // namespace gr::wbp::core
