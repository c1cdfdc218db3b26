// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/auto/best_decoder.h"

#include "decode/frame_math.h"
#include "support/error.h"
#include "support/random.h"
#include "train/auto/design_search.h"
#include "train/auto/effort_choice.h"
#include "train/auto/rounding_loss.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <utility>

namespace gr::wbp::core
{
namespace
{

std::string two_digits(double value)
{
    return text(std::fixed, std::setprecision(2), value);
}

class decoder_chooser
{
public:
    decoder_chooser(const training_origin& origin,
                    const training_options& options,
                    int threads,
                    const std::function<bool()>& carry_on,
                    double thoroughness)
        : d_space(origin, options),
          d_trials(origin.given->code,
                   d_space.plan().link,
                   seeded_random(options.seed.value_or(1), 0xA070).next(),
                   threads,
                   carry_on),
          d_search(d_space, d_trials),
          d_n(origin.given->code->n()),
          // Roughly nanoseconds. A long code needs some hundred frames for each design.
          d_allowance(thoroughness * 1e8 *
                      (d_space.is_steep() ? std::clamp(d_n / 100, 200, 500)
                                          : std::clamp(d_n, 64, 350))),
          d_best(d_space.first()),
          d_effort(d_best[setting::effort])
    {
        if (options.iterations == 0 && d_effort == 0)
            refuse("with 0 iterations and effort 0, nothing would decode");
        // Higher efforts rank decoders alike, and take far longer to measure.
        d_best[setting::effort] = std::min(d_effort, 2);
        if (options.ebn0_db || origin.recorded)
            d_ebn0_db = d_space.plan().ebn0_db;
        d_search.limit_work(1.5 * d_allowance + 2e8);
    }

    model choose()
    {
        d_space.is_steep() ? tune_long() : tune_short();
        explain_weights();
        d_least_fer = score(d_best).least_fer;
        choose_effort();
        return d_space.model_of(d_best);
    }

    const std::string& explanation() const { return d_explanation; }

    std::string warning() const
    {
        return d_least_fer <= 0.5
                   ? ""
                   : text(
                         "even at ",
                         d_ebn0_db.back(),
                         " dB the decoder loses most frames, so the choice means little; "
                         "leave the SNRs to auto, or give higher ones");
    }

private:
    void tune_short()
    {
        if (d_ebn0_db.empty()) {
            double lossy = d_search.ebn0_for(0.05, d_best, 0);
            if (d_space.is_open(setting::guide, d_best))
                lossy = std::min(
                    lossy, d_search.ebn0_for(0.05, d_best.with(setting::guide, 6), 0));
            // The longer the code, the steeper its curve.
            const double step = std::clamp(std::round(40 / std::sqrt(d_n)), 1.0, 5.0) / 4;
            d_ebn0_db = { lossy, lossy + step, lossy + 2 * step };
        }
        d_best[setting::reach] =
            std::clamp(int(std::lround(8 * std::log2(level_over_true()))), -8, 16);
        prepare_frames();
        d_best = d_search.scanned(d_best, setting::w_msg, { 0, -6, -10, -15, -22 });
        d_best = d_search.scanned(d_best, setting::guide, { 3, 5, 7 });
        d_best = d_search.descended(d_best, { setting::w_msg, setting::iterations }, 2);
        for (const setting which : { setting::matrix, setting::rule, setting::schedule })
            compare_structures(which);
        for (const int stride : { 2, 1 })
            tune_weights(stride);
        drop_weak_guide();
        explain("Iterations",
                setting::iterations,
                { d_best.with(setting::iterations, d_best[setting::iterations] - 2),
                  d_best.with(setting::iterations, d_best[setting::iterations] + 2) });
        explain("Guide",
                setting::guide,
                { d_best.with(setting::guide, d_best[setting::guide] > 0 ? 0 : 5) });
        try_eight_bits();
    }

    /// Better weights move the cliff, so the SNRs follow it.
    void tune_long()
    {
        const bool finds_snrs = d_ebn0_db.empty();
        const int effort = std::exchange(d_best[setting::effort], 0);
        // From half of the frames lost to a sixth takes about this many dB.
        const double width = 6.5 / std::sqrt(d_space.plan().initial.code->k());
        const auto rounded = [](double db) { return std::round(100 * db) / 100; };
        for (const int stride : { 2, 1 }) {
            if (finds_snrs) {
                const double cliff = d_search.cliff_of(d_best);
                d_ebn0_db = { rounded(cliff + width), rounded(cliff + 2 * width) };
            }
            prepare_frames();
            d_search.limit_work(d_trials.work_done() + d_allowance / 2);
            tune_weights(stride);
        }
        for (const auto& [title, which] : { std::pair("Matrix", setting::matrix),
                                            { "Rule", setting::rule },
                                            { "Schedule", setting::schedule },
                                            { "Iterations", setting::iterations } })
            explain(title, which, {});
        if (d_best[setting::message_bits] == 1)
            widen_at_a_floor(d_ebn0_db.back() + 4 * width);
        if (effort == 0)
            return;
        d_best[setting::effort] = effort;
        d_best[setting::guide] = 7;
        d_search.draw_frames(d_ebn0_db, d_best, d_allowance / 12);
        d_search.limit_work(d_trials.work_done() + d_allowance);
        d_best = d_search.scanned(d_best, setting::guide, { 5, 9 });
        explain("Guide", setting::guide, { d_best.with(setting::guide, 0) });
    }

    /// Past the cliff, a frame that only bytes lose shows a floor.
    void widen_at_a_floor(double ebn0_db)
    {
        const design wide = d_best.with(setting::message_bits, 0);
        const model narrow_model = d_space.model_of(d_best),
                    wide_model = d_space.model_of(wide);
        int narrow_errors = 0, wide_errors = 0;
        d_trials.draw_batches(
            ebn0_db, 0, d_allowance / 8, [&](const trial_frames& batch) {
                narrow_errors += d_trials.run(narrow_model, batch).errors;
                wide_errors += d_trials.run(wide_model, batch).errors;
                return true;
            });
        const design narrow = d_best;
        if (narrow_errors > 2 * wide_errors + 3)
            d_best = wide;
        explain("Arithmetic", setting::message_bits, { narrow, wide });
    }

    void tune_weights(int stride)
    {
        d_best = d_search.descended(d_best,
                                    { setting::w_msg,
                                      setting::w_ch,
                                      setting::gamma,
                                      setting::beta,
                                      setting::offset,
                                      setting::reach,
                                      setting::pull,
                                      setting::share,
                                      setting::guide,
                                      setting::iterations,
                                      setting::w_msg_trend,
                                      setting::guide_trend },
                                    stride);
    }

    /// What gain control multiplies true LLRs by, at the first SNR.
    double level_over_true() const
    {
        const code& sent = *d_space.plan().initial.code;
        const std::vector<float> llrs = d_trials.draw(d_ebn0_db.front(), 0, 16).llrs;
        double sum = 1e-9;
        for (const float llr : llrs)
            sum += std::abs(llr) * bits_per_nat;
        return nominal_level(sent) * 16 * sent.carried() / sum;
    }

    void prepare_frames()
    {
        constexpr double designs_tried = 120;
        std::sort(d_ebn0_db.begin(), d_ebn0_db.end());
        d_space.set_range(d_ebn0_db.front(), d_ebn0_db.back());
        d_search.draw_frames(d_ebn0_db, d_best, d_allowance / designs_tried);
        d_explanation = d_trials.link().recorded
                            ? text("Measured on the recording, which has as many wrong "
                                   "signs as white noise at ",
                                   d_ebn0_db.front(),
                                   " dB Eb/N0.\n")
                            : text("Measured from ",
                                   d_ebn0_db.front(),
                                   " to ",
                                   d_ebn0_db.back(),
                                   " dB Eb/N0. ");
        d_explanation += "The factors compare an alternative with the choice.\n";
    }

    const design_score& score(const design& of) { return d_search.score(of); }

    /// On the rare hard frames, which the tuning frames lack, a weak guide does harm.
    /// It must spare a quarter of the avoidable errors to stay.
    void drop_weak_guide()
    {
        const design unguided =
            d_best.with(setting::guide, 0).with(setting::guide_trend, 0);
        if (score(d_best).missed >= 0.75 * score(unguided).missed)
            d_best = unguided;
    }

    /// Each structure gets weights of its own before they are compared.
    void compare_structures(setting which)
    {
        std::vector<design> field = { d_best };
        for (int position = 0;
             d_space.is_open(which, d_best) && d_space.allows(which, position);
             ++position)
            if (position != d_best[which])
                field.push_back(d_search.descended(
                    d_best.with(which, position), { setting::w_msg }, 2));
        for (const design& each : field)
            if (score(each).cost() < score(d_best).cost())
                d_best = each;
        explain(which == setting::matrix ? "Matrix"
                : which == setting::rule ? "Rule"
                                         : "Schedule",
                which,
                field);
    }

    void add_line(const std::string& title, const std::string& line)
    {
        d_explanation += text(std::left, std::setw(12), title, line, '\n');
    }

    std::string against_best(const design& other)
    {
        const design_score &theirs = score(other), &ours = score(d_best);
        return text(two_digits(theirs.work / ours.work),
                    " x the work and ",
                    two_digits((theirs.errors + 1) / (ours.errors + 1)),
                    " x the errors");
    }

    void
    explain(const std::string& title, setting which, const std::vector<design>& others)
    {
        add_line(title, d_space.describe(which, d_best));
        for (const design& other : others)
            if (d_space.is_open(which, d_best) && other[which] != d_best[which] &&
                d_space.allows(which, other[which]))
                add_line("",
                         text("  not ",
                              d_space.describe(which, other),
                              ": ",
                              against_best(other)));
    }

    void explain_weights()
    {
        if (!d_space.is_open(setting::w_msg, d_best))
            return;
        const model best = d_space.model_of(d_best);
        const auto w_msg_at = [&](double db) {
            return two_digits(mean_value(best, parameter::w_msg, db));
        };
        std::string weights = "w_msg " + w_msg_at(best.min_ebn0_db);
        if (best.pan.w_msg)
            weights += text(" to ", w_msg_at(best.max_ebn0_db), " by the SNR");
        if (const double w_ch = mean_value(best, parameter::w_ch, best.min_ebn0_db);
            w_ch != 1)
            weights += ", w_ch " + two_digits(w_ch);
        if (best.offset > 0)
            weights += ", offset " + two_digits(best.offset);
        if (const soft_minimum& soft = best.soft_min; soft.any())
            weights += text(", pull ",
                            two_digits(soft.pull),
                            ", reach ",
                            two_digits(soft.reach),
                            ", share ",
                            two_digits(soft.share));
        add_line("Weights", weights);
        design plain = d_best;
        for (const setting which : { setting::w_msg,
                                     setting::w_ch,
                                     setting::offset,
                                     setting::pull,
                                     setting::w_msg_trend })
            plain[which] = 0;
        add_line("", "  not unit weights: " + against_best(plain));
    }

    void try_eight_bits()
    {
        if (!d_space.is_open(setting::message_bits, d_best))
            return;
        design narrow = d_best.with(setting::message_bits, 1);
        d_search.limit_work(d_trials.work_done() + d_allowance / 3);
        // How the weights round makes the errors jump about, so descent alone gets stuck.
        narrow = d_search.scanned(narrow, setting::w_ch, { 2, 4, 6, 8 });
        narrow = d_search.descended(
            narrow,
            { setting::offset, setting::reach, setting::w_ch, setting::w_msg },
            1);
        const double work = score(narrow).work / score(d_best).work;
        std::string evidence = "8 bits take " + two_digits(work) + " x the work of 16";
        if (work < 0.98) { // A smaller saving is not worth the time to measure the loss.
            const rounding_loss loss = measure_rounding(d_space.model_of(narrow),
                                                        d_space.model_of(d_best),
                                                        d_allowance,
                                                        d_trials);
            evidence += ", with " + two_digits(loss.frame_errors) +
                        " x the errors, and " + two_digits(loss.floor) +
                        " x BP's bit errors at high SNRs";
            d_best = loss.negligible() ? narrow : d_best;
        }
        add_line("Arithmetic", d_space.describe(setting::message_bits, d_best));
        add_line("", "  " + evidence);
    }

    void choose_effort()
    {
        if (!d_space.is_open(setting::effort, d_best)) {
            d_best[setting::effort] = d_effort;
            return add_line("Effort", text(d_effort));
        }
        const double db = d_trials.link().recorded
                              ? d_ebn0_db.front()
                              : d_search.ebn0_for(0.004, d_best, d_ebn0_db.front());
        const effort_choice choice =
            least_effort(d_space.model_of(d_best), db, d_allowance, d_trials);
        d_best[setting::effort] = choice.effort;
        add_line("Effort", choice.verdict);
        for (const std::string& line : choice.evidence)
            add_line("", "  " + line);
    }

    design_space d_space;
    trials d_trials;
    design_search d_search;
    int d_n;
    double d_allowance; ///< the work that tuning should take
    design d_best;
    int d_effort;
    std::vector<double> d_ebn0_db;
    double d_least_fer = 0;
    std::string d_explanation;
};

} // namespace

std::optional<chosen_decoder> choose_decoder(const training_origin& origin,
                                             const training_options& options,
                                             int threads,
                                             const std::function<bool()>& carry_on,
                                             double thoroughness)
{
    try {
        decoder_chooser chooser(origin, options, threads, carry_on, thoroughness);
        const auto best = std::make_shared<const model>(chooser.choose());
        return chosen_decoder{ { best, true, origin.words, true, origin.recorded },
                               chooser.explanation(),
                               chooser.warning() };
    } catch (const trials_stopped&) {
        return {};
    }
}

bool asks_for_descent(const training_options& options)
{
    bool asked =
        options.pan || options.adapt ||
        sharing_named(options.sharing.value_or("rnn-ss")) != weight_sharing::rnn_ss;
    for_each_recipe_option(
        options, [&](const std::string& name, auto, auto, const auto& value) {
            asked = asked || (value && name != "ebn0" && name != "seed");
        });
    return asked;
}

} // namespace gr::wbp::core
