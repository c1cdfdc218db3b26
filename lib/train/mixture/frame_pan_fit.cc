// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/mixture/frame_pan_fit.h"

#include "support/denormals.h"
#include "support/error.h"
#include "support/worker_pool.h"
#include "train/mixture/cost_map.h"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace gr::wbp::core
{
namespace
{

/// It starts from the plain formula: one sure LLR and one w_msg for every frame.
frame_network first_network(seeded_random& random)
{
    frame_network network;
    for (auto& weights : network.input_weight)
        for (float& weight : weights)
            weight = float(2 * random.uniform() - 1);
    network.output_bias = { -0.8F, 0 };
    return network;
}

/// Descent does better on figures that are centred and spread alike.
struct standard_units {
    frame_figures mean{}, spread{};

    explicit standard_units(const std::vector<cost_map>& maps)
    {
        const auto count = float(maps.size());
        for (std::size_t i = 0; i < mean.size(); ++i) {
            for (const cost_map& map : maps)
                mean[i] += map.figures[i] / count;
            for (const cost_map& map : maps)
                spread[i] += std::pow(map.figures[i] - mean[i], 2.0F) / count;
            spread[i] = 2 * std::sqrt(spread[i]) + 0.01F;
        }
    }

    std::vector<cost_map> of(std::vector<cost_map> maps) const
    {
        for (cost_map& map : maps)
            for (std::size_t i = 0; i < mean.size(); ++i)
                map.figures[i] = (map.figures[i] - mean[i]) / spread[i];
        return maps;
    }

    /// The same function of the figures themselves.
    frame_network unscaled(frame_network network) const
    {
        for (std::size_t figure = 0; figure < mean.size(); ++figure)
            for (std::size_t i = 0; i < frame_network::hidden; ++i) {
                network.input_weight[figure][i] /= spread[figure];
                network.input_bias[i] -= network.input_weight[figure][i] * mean[figure];
            }
        return network;
    }
};

model first_model(const training_origin& origin, const training_options& options)
{
    model made = plain_bp(origin.given->code, 48);
    made.structure.rule = check_rule::soft_min;
    made.structure.schedule = check_schedule::layered;
    made.structure.message_bits = 8;
    made.soft_min = { 0.225F, soft_minimum::longest_reach_in_bytes, 0.45F };
    made.gain_control = true;
    made.guide = 0.9F;
    made.name = options.name.value_or(made.name);
    made.effort = options.effort.value_or(made.effort);
    made.seed = options.seed.value_or(1);
    made.command = "gr_wbp train" + origin.words + option_words(options);
    made.validate();
    return made;
}

void add_gradient(const frame_network& network, const cost_map& map, frame_network& sum)
{
    const frame_network::layer hidden = network.hidden_of(map.figures);
    const frame_network::choice chosen = network.choice_of(hidden);
    const frame_network::choice slopes = map.gradient_at(chosen);
    for (std::size_t output = 0; output < chosen.size(); ++output) {
        const float by_sum =
            slopes[output] * std::pow(1 - std::abs(chosen[output]), 2.0F);
        sum.output_bias[output] += by_sum;
        for (std::size_t i = 0; i < hidden.size(); ++i) {
            const float by_hidden =
                hidden[i] > 0 ? by_sum * network.output_weight[output][i] : 0;
            sum.output_weight[output][i] += by_sum * hidden[i];
            sum.input_bias[i] += by_hidden;
            for (std::size_t figure = 0; figure < map.figures.size(); ++figure)
                sum.input_weight[figure][i] += by_hidden * map.figures[figure];
        }
    }
}

/// RMSprop, with a rate that falls to nothing and a slight pull towards 0.
frame_network fitted(const std::vector<cost_map>& measured, seeded_random& random)
{
    const standard_units units(measured);
    const std::vector<cost_map> maps = units.of(measured);
    frame_network network = first_network(random);
    constexpr int batch = 64;
    constexpr float first_rate = 0.004F, memory = 0.99F, pull = 1e-4F;
    const int steps = 6 * int(maps.size());
    std::vector<float> weights = network.flat(), squares(weights.size(), 1e-2F);
    for (int step = 0; step < steps; ++step) {
        frame_network sum;
        for (int i = 0; i < batch; ++i)
            add_gradient(network, maps[random.below(int(maps.size()))], sum);
        const std::vector<float> gradient = sum.flat();
        const float rate = first_rate * float(steps - step) / float(steps);
        for (std::size_t i = 0; i < weights.size(); ++i) {
            const float slope = gradient[i] / batch + pull * weights[i];
            squares[i] = memory * squares[i] + (1 - memory) * slope * slope;
            weights[i] -= rate * slope / (std::sqrt(squares[i]) + 1e-6F);
        }
        network = frame_network::from_flat(weights);
    }
    return units.unscaled(network);
}

} // namespace

std::optional<model> train_on_mixture(const training_origin& origin,
                                      const training_options& options,
                                      int threads,
                                      const std::function<bool()>& carry_on)
{
    training_options others = options;
    others.mixture = others.effort = std::nullopt;
    others.name.reset();
    others.seed.reset();
    if (const std::string words = option_words(others); !words.empty() || origin.recorded)
        refuse(
            "mixture draws its own inputs for one kind of decoder, and does not go with",
            origin.recorded ? " a recording" : words);
    const int cases = in_range("mixture", options.mixture.value_or(0), 1, 1000000);
    model trained = first_model(origin, options);
    seeded_random random(trained.seed);
    trained.frame_pan = first_network(random);

    constexpr int rounds = 8;
    worker_pool pool(threads);
    std::vector<cost_map> maps;
    for (int round = 1, done = 0; round <= rounds; ++round) {
        // Later rounds are longer, since their grids lie better.
        std::vector<std::vector<cost_map>> found(
            cases * round * round / (rounds * rounds) - done);
        std::atomic<bool> stopped = false;
        pool.run(found.size(), [&](std::size_t task, int worker) {
            if (worker == 0 && !stopped)
                stopped = !carry_on();
            if (stopped)
                return;
            [[maybe_unused]] const denormals_off scope;
            found[task] = map_random_case(trained, { trained.seed, done + task });
        });
        if (stopped)
            return {};
        for (const std::vector<cost_map>& each : found)
            maps.insert(maps.end(), each.begin(), each.end());
        done += int(found.size());
        trained.frame_pan = fitted(maps, random);
    }
    return trained;
}

} // namespace gr::wbp::core
