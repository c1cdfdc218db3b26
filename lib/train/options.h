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
    std::optional<int> iterations, rrd, effort, mixture;
    bool automatic = false, pan = false, damping = false;

    std::optional<std::string> channel, modulation; ///< see for_each_link_option()

    std::optional<std::string> preset, loss, start, sampling, keep;
    std::optional<std::vector<double>> ebn0_db;
    std::optional<int> steps, batch, decay_steps, validate_steps, validation_frames;
    std::optional<double> learning_rate, learning_rate_decay, eta, eta_decay, clip,
        sharpness;
    std::optional<std::uint64_t> seed;
};

/// Calls visit(name, placeholder, help, member) for each option that shapes the decoder.
/// The command line, Python and the recorded command all come from these lists.
template <class Options, class Visit>
void for_each_structure_option(Options& options, const Visit& visit)
{
    visit(
        "auto",
        "",
        "choose the best decoder for the code by measuring: its matrix, rule, schedule, "
        "iterations, weights, guide and effort, as far as other options do not set them",
        options.automatic);
    visit("mixture",
          "CASES",
          "train the PAN that reads each frame of an LDPC code, on so many random "
          "standards' codes and kinds of soft values",
          options.mixture);
    visit("sharing",
          "KIND",
          "how many weights to train: rnn-ss (one for all messages and one for the "
          "input; default), ss (such a pair for each iteration), rnn-fw (one for each "
          "edge and bit) or fw (those for each iteration)",
          options.sharing);
    visit("pan",
          "",
          "make the weights follow the SNR, through a parameter adapter network (PAN)",
          options.pan);
    visit("damping",
          "",
          "let each message keep a trained share, gamma, of its old value",
          options.damping);
    visit("iterations",
          "T",
          "the iterations of belief propagation (BP), or of each stage with --rrd "
          "(default 5, or 2 with --rrd)",
          options.iterations);
    visit("rrd",
          "T_OUT",
          "use random redundant decoding (RRD): this many stages of BP on reordered "
          "bits, each fed a trained share, beta, of the input",
          options.rrd);
    visit("rule",
          "RULE",
          "how the checks compute their messages: sum-product (default), the faster "
          "min-sum, or soft-min, which is nearly as good as the one and as fast as the "
          "other",
          options.rule);
    visit("schedule",
          "ORDER",
          "how the checks are updated: flooding (all at once; default), or layered (in "
          "turn), which needs about half the iterations",
          options.schedule);
    visit("fix",
          "NAME=VALUE,...",
          "hold some of w_msg, w_ch, gamma, beta and min-sum's offset at a value: "
          "w_ch=1,gamma=0.2",
          options.fix);
    visit("adapt",
          "NAME,...",
          "make only these parameters follow the SNR, as in w_msg,w_ch",
          options.adapt);
    visit("effort",
          "E",
          "how hard the saved model searches where BP fails, from 0 (the default without "
          "--auto) to 5",
          options.effort);
    visit("name", "TEXT", "the model's name (default: the code's)", options.name);
}

/// Likewise for each option of the optimiser.
template <class Options, class Visit>
void for_each_recipe_option(Options& options, const Visit& visit)
{
    visit("loss",
          "LOSS",
          "the measure of error that training lowers: soft-ber (a smoothed count of bit "
          "errors; default), soft-fer (of frame errors, for packets), cross-entropy or "
          "soft-success",
          options.loss);
    visit("preset",
          "NAME",
          "where the options below take their defaults from: default (our recipe) or "
          "paper (the paper's)",
          options.preset);
    visit("sharpness",
          "FACTOR",
          "multiply the outputs by this before the loss sees them; more brings it nearer "
          "the error rate (default 8, or 1 for cross-entropy)",
          options.sharpness);
    visit("ebn0",
          "FROM:TO:STEP",
          "the training SNRs, as Eb/N0 in dB (default 1:8:1, or higher on a harder "
          "channel)",
          options.ebn0_db);
    visit("steps",
          "N",
          "how many times to adjust the weights (default: by the decoder's size)",
          options.steps);
    visit("batch",
          "FRAMES",
          "the frames decoded in each step, shared among the SNRs (default 256)",
          options.batch);
    visit("learning-rate",
          "RATE",
          "the size of the adjustments at the start (default 0.03)",
          options.learning_rate);
    visit("learning-rate-decay",
          "FACTOR",
          "multiply the learning rate by this at each decay (default 0.7)",
          options.learning_rate_decay);
    visit("eta",
          "ETA",
          "how much each iteration's loss counts against the next one's, at the start "
          "(default 1)",
          options.eta);
    visit("eta-decay",
          "FACTOR",
          "multiply eta by this at each decay; 1 holds it fixed (default: the T-th root "
          "of 0.5, for T iterations in all)",
          options.eta_decay);
    visit("decay-steps",
          "N",
          "the steps between decays (default: a tenth of all steps)",
          options.decay_steps);
    visit("clip",
          "NORM",
          "shorten any gradient that is longer than this (L2 norm); 0 is no limit, "
          "here or within each frame (default 10)",
          options.clip);
    visit("start",
          "HOW",
          "where the first weights come from: search (try a coarse range; default), "
          "given (plain BP's, or the model's; default with --model) or random (as given, "
          "with a random PAN)",
          options.start);
    visit("sampling",
          "HOW",
          "how the noise is drawn: balanced (errors are made common, and all SNRs count "
          "alike; default) or plain",
          options.sampling);
    visit("keep",
          "WHICH",
          "which model to save: best (the lowest error rate in a validation; "
          "default) or last",
          options.keep);
    visit("validate-steps",
          "N",
          "the steps between validations, which measure the error rate (default: a "
          "tenth of all steps)",
          options.validate_steps);
    visit(
        "validation-frames",
        "N",
        "the frames that a validation takes at each SNR (default: by the decoder's size)",
        options.validation_frames);
    visit("seed",
          "S",
          "the seed of the noise and of RRD's reorderings (default 1)",
          options.seed);
}

/// An option and its value as a shell reads them, after a space.
std::string option_words(const std::string& name, const std::string& value);

/// Likewise --code, with the code options that are set.
std::string
code_words(const char* option, const std::string& code, const code_options& changes);

/// The options given, as words of `gr_wbp train`, each after a space.
std::string option_words(const training_options& options);

} // namespace gr::wbp::core
