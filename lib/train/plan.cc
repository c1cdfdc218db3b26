// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/plan.h"

#include "support/names.h"
#include "support/parse.h"
#include "support/snr.h"

#include <cmath>

namespace gr::wbp::core
{
namespace
{

/// For one thread's tape, which grows with edges times iterations.
constexpr double largest_tape_bytes = 4e9;

constexpr char list_separators[] = ", \t\n";

template <class Number>
void take(Number& setting,
          const std::optional<Number>& given,
          const char* name,
          double least,
          double most)
{
    setting = in_range(name, given.value_or(setting), least, most);
}

decoder_structure choose_structure(const training_plan& plan,
                                   const training_options& options)
{
    const model& given = *plan.origin.given;
    decoder_structure structure = given.structure;
    if (options.sharing)
        structure.sharing = sharing_named(*options.sharing);
    if (options.rule)
        structure.rule = rule_named(*options.rule);
    if (options.schedule)
        structure.schedule = schedule_named(*options.schedule);
    const bool adds_rrd = options.rrd && structure.permutations.empty();
    // A model that only searches gets plain BP's iterations.
    if (structure.iterations == 0)
        structure.iterations = decoder_structure().iterations;
    structure.iterations =
        options.iterations.value_or(adds_rrd ? 2 : structure.iterations);
    if (structure.iterations < 1)
        refuse("training needs at least 1 iteration, not ", structure.iterations);
    check_iterations(structure.iterations, options.rrd.value_or(structure.stages()));
    if (options.rrd && *options.rrd != int(structure.permutations.size())) {
        structure.rrd_seed = plan.seed;
        structure.permutations =
            given.code->random_automorphisms(*options.rrd, plan.seed);
    }
    const double tape_bytes =
        256.0 * given.code->h().edges() * structure.total_iterations();
    if (tape_bytes > largest_tape_bytes)
        refuse("training ",
               structure.total_iterations(),
               " iterations on ",
               given.code->h().edges(),
               " edges needs ",
               std::ceil(tape_bytes / 1e9),
               " GB a thread, past the limit of ",
               largest_tape_bytes / 1e9,
               " GB; train fewer iterations, and decode with more");
    return structure;
}

/// Repeats a table along the axes that `target` adds, and averages those that it shares.
void copy_weights(const weight_table& source, weight_table& target)
{
    const int rows = target.iterations == 1 ? source.iterations : 1;
    const int columns = target.width == 1 ? source.width : 1;
    for (int t = 0; t < target.iterations; ++t)
        for (int i = 0; i < target.width; ++i) {
            double sum = 0;
            for (int r = 0; r < rows; ++r)
                for (int c = 0; c < columns; ++c)
                    sum += source.at(t + r, i + c);
            target.values[std::size_t(t) * target.width + i] =
                float(sum / rows / columns);
        }
}

void fix_parameter(training_plan& plan,
                   const std::string& name,
                   const std::string& number)
{
    const parameter which = parameter_named(name);
    const auto value = parse_number<float>(number);
    if (!value)
        refuse("fix: '",
               name,
               number.empty() ? "" : "=",
               number,
               "' is not like ",
               name_of(which),
               "=0.5");
    if (which == parameter::gamma && *value > largest_trained_gamma)
        refuse("fix: gamma is ", *value, "; it must be at most ", largest_trained_gamma);
    if (which == parameter::beta && plan.initial.structure.permutations.empty())
        refuse("fix: beta mixes the stages of RRD, and this decoder has none");
    if (which == parameter::offset && plan.initial.structure.rule != check_rule::min_sum)
        refuse("fix: only the rule min-sum has an offset");
    set_everywhere(plan.initial, which, *value);
    plan.roles[which] = parameter_role::fixed;
}

void choose_roles(training_plan& plan, const training_options& options)
{
    model& initial = plan.initial;
    const std::string adapt = options.adapt.value_or(""), fix = options.fix.value_or("");
    const auto adapted = split(adapt, list_separators);
    const bool damped = options.damping || initial.damped() ||
                        std::count(adapted.begin(), adapted.end(), "gamma") > 0;
    const by_parameter<bool> present = { { true,
                                           true,
                                           damped,
                                           !initial.structure.permutations.empty(),
                                           initial.structure.rule ==
                                               check_rule::min_sum } };
    for (const parameter which : all_parameters) {
        const bool adaptive = is_adaptable(which) && !options.adapt &&
                              !plan.origin.recorded &&
                              (options.pan || network_of(initial, which));
        plan.roles[which] = !present[which] ? parameter_role::fixed
                            : adaptive      ? parameter_role::adaptive
                                            : parameter_role::trained;
    }
    for (const auto& [name, number] :
         with_context("fix", [&] { return settings_in(split(fix, list_separators)); }))
        fix_parameter(plan, name, number);
    for (const std::string_view name : adapted) {
        const parameter which = adaptable_named(std::string(name));
        if (!plan.trains(which))
            refuse("adapt: ", name, " is fixed, or not part of this decoder");
        plan.roles[which] = parameter_role::adaptive;
    }
}

void choose_model(training_plan& plan, const training_options& options)
{
    const model& given = *plan.origin.given;
    model& initial = plan.initial;
    initial = given;
    initial.structure = choose_structure(plan, options);
    const sparse_matrix& h = given.code->h();
    initial.w_msg = uniform_table(initial.structure, h.edges(), 1);
    initial.w_ch = uniform_table(initial.structure, h.columns(), 1);
    copy_weights(given.w_msg, initial.w_msg);
    copy_weights(given.w_ch, initial.w_ch);
    if (given.structure.permutations.empty() && options.rrd)
        initial.beta = 0.5;
    initial.name = options.name.value_or(given.name);
    initial.effort = options.effort.value_or(given.effort);
    initial.map = {}; // It was for another channel, or is already in the recorded noise.
    initial.gain_control = given.gain_control || plan.origin.recorded;
    initial.seed = plan.seed;
    initial.command = "gr_wbp train" + plan.origin.words + option_words(options);
    choose_roles(plan, options);
    if (initial.structure.rule != check_rule::min_sum)
        initial.offset = 0;
    if (initial.structure.rule != given.structure.rule)
        initial.soft_min = initial.structure.rule == check_rule::soft_min
                               ? usual_soft_minimum
                               : soft_minimum();
    if (initial.structure.rule != check_rule::soft_min)
        initial.frame_pan.reset();
    if (!initial.allows_integers() || plan.trains(parameter::gamma))
        initial.structure.message_bits = 16;
    initial.validate();
}

void use_paper_recipe(training_plan& plan)
{
    plan.ebn0_db.clear();
    for (int i = 0; i < 10; ++i)
        plan.ebn0_db.push_back(1 + 7.0 * i / 9);
    plan.start = start_method::random;
    plan.balanced = false;
    plan.guarded = false;
    plan.steps = 20000;
    plan.batch = 100;
    plan.decay_steps = 5000;
    plan.learning_rate = 1e-3;
    plan.learning_rate_decay = 0.8;
    plan.eta_decay = 0.5;
    plan.clip = 0.1;
    plan.sharpness = 1;
}

/// Larger decoders get fewer steps and frames, so that none takes long.
void size_run(training_plan& plan)
{
    const decoder_structure& structure = plan.initial.structure;
    const double work =
        double(plan.initial.code->h().edges()) * structure.total_iterations();
    plan.steps = (structure.per_edge() ? 200 : 100) *
                 int(std::clamp(1200 / std::sqrt(work), 1.0, 30.0));
    // The first iteration's share of the loss about halves at each decay.
    plan.eta_decay = std::pow(0.5, 1.0 / structure.total_iterations());
    plan.validation_frames = 512 * int(std::clamp(2e5 / work, 4.0, 12.0));
    // A long frame holds many bits.
    plan.validation_frames =
        std::min(plan.validation_frames, 128 + 1000000 / plan.initial.code->n());
}

void choose_link(training_plan& plan, const training_options& options)
{
    plan.link = link_named(options.channel, options.modulation);
    plan.link.recorded = plan.origin.recorded;
    // Only weights for single bits and edges can learn where in a frame the noise falls.
    plan.link.shuffles_recorded = !plan.initial.structure.per_edge();
    if (plan.link.recorded && (options.channel || options.modulation))
        refuse("a recording has its own channel and modulation; give neither");
    if (plan.link.recorded && (options.ebn0_db || options.pan || options.adapt))
        refuse(
            "the SNRs of a recording are unknown, so ebn0, pan and adapt do not apply");
}

/// Roughly where a link loses as many frames as BPSK does in white noise at this SNR.
double comparable_ebn0_db(const link_setup& link, double ebn0_db)
{
    const int bits = link.bits_per_symbol();
    const double denser = bits > 4 ? 2 * bits - 5 : bits > 2 ? bits - 1 : 0;
    return denser + (link.channel == channel_kind::rayleigh ? 2 * ebn0_db
                     : link.channel == channel_kind::hard   ? ebn0_db + 2
                                                            : ebn0_db);
}

void choose_snrs(training_plan& plan, const training_options& options)
{
    std::vector<double>& grid = plan.ebn0_db;
    for (double& ebn0_db : grid)
        ebn0_db = comparable_ebn0_db(plan.link, ebn0_db);
    if (const auto& recorded = plan.link.recorded)
        grid = { std::round(4 * ebn0_db_of(recorded->equivalent_esn0_db(),
                                           plan.initial.code->rate())) /
                 4 };
    grid = options.ebn0_db.value_or(grid);
    if (grid.empty() || grid.size() > 1000)
        refuse("ebn0 has ", grid.size(), " values; it must have from 1 to 1000");
    for (double& ebn0_db : grid)
        take(ebn0_db, {}, "ebn0", -40, 40);
    std::sort(grid.begin(), grid.end());
    grid.erase(std::unique(grid.begin(), grid.end()), grid.end());
}

void choose_recipe(training_plan& plan, const training_options& options)
{
    size_run(plan);
    if (enum_named<bool>(
            options.preset.value_or("default"), { "default", "paper" }, "preset"))
        use_paper_recipe(plan);
    if (plan.origin.is_model)
        plan.start = start_method::given;
    if (options.start)
        plan.start = enum_named<start_method>(
            *options.start, { "search", "given", "random" }, "start");
    if (options.loss)
        plan.loss = enum_named<loss_kind>(
            *options.loss,
            { "cross-entropy", "soft-ber", "soft-success", "soft-fer" },
            "loss");
    // Soft-BER rewards confidence as well as being right, unless it is sharpened.
    // Cross-entropy needs true LLRs.
    if (plan.loss == loss_kind::cross_entropy)
        plan.sharpness = 1;
    if (options.sampling)
        plan.balanced =
            enum_named<bool>(*options.sampling, { "plain", "balanced" }, "sampling");
    plan.keep_last =
        enum_named<bool>(options.keep.value_or("best"), { "best", "last" }, "keep");
    choose_snrs(plan, options);

    take(plan.steps, options.steps, "steps", 0, 1e9);
    plan.validate_steps = std::max(1, plan.steps / 10);
    plan.decay_steps = plan.decay_steps > 0 ? plan.decay_steps : plan.validate_steps;
    take(plan.batch, options.batch, "batch", double(plan.ebn0_db.size()), 1e6);
    take(plan.decay_steps, options.decay_steps, "decay-steps", 1, 1e9);
    take(plan.validate_steps, options.validate_steps, "validate-steps", 1, 1e9);
    take(plan.validation_frames, options.validation_frames, "validation-frames", 1, 1e7);
    take(plan.learning_rate, options.learning_rate, "learning-rate", 0, 1);
    take(plan.learning_rate_decay,
         options.learning_rate_decay,
         "learning-rate-decay",
         0,
         1);
    take(plan.eta, options.eta, "eta", 0, 1);
    take(plan.eta_decay, options.eta_decay, "eta-decay", 0, 1);
    take(plan.sharpness, options.sharpness, "sharpness", 0.01, 100);
    take(plan.clip, options.clip, "clip", 0, 1e9);
}

} // namespace

training_plan plan_training(const training_origin& origin,
                            const training_options& options)
{
    training_plan plan;
    plan.origin = origin;
    plan.seed = options.seed.value_or(plan.seed);
    choose_model(plan, options);
    choose_link(plan, options);
    choose_recipe(plan, options);
    plan.initial.min_ebn0_db = plan.ebn0_db.front();
    plan.initial.max_ebn0_db = plan.ebn0_db.back();
    return plan;
}

} // namespace gr::wbp::core
