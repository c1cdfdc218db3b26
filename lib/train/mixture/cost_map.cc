// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/mixture/cost_map.h"

#include "decode/bp/frame_reader.h"
#include "decode/bp/learned_bp.h"
#include "decode/frame_io.h"
#include "train/mixture/input_case.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace gr::wbp::core
{
namespace
{

/// Frames of one case at one SNR, which BP decodes again and again.
class mapped_frames
{
public:
    mapped_frames(const model& decoder, const input_case& received)
        : d_received(received),
          d_plan(decoder),
          d_reader(d_plan.decoder()),
          d_bp(d_plan, true),
          d_io(*decoder.code, {}, true),
          d_size(padded_size(decoder.code->h().columns())),
          d_unused_word(words_for(d_size))
    {
    }

    void draw(double ebn0_db, int bits)
    {
        const code& sent = *d_received.sent();
        const std::size_t n = sent.n(),
                          frames = std::max<std::size_t>(bits / n, bits / 40000);
        const std::vector<float> llrs = d_received.llrs(ebn0_db, frames);
        d_levelled.resize(frames * d_size);
        d_readings.clear();
        for (std::size_t i = 0; i < frames; ++i) {
            float* const frame = &d_levelled[i * d_size];
            d_io.read(&llrs[i * n], n, frame, d_unused_word.data());
            d_readings.push_back(d_reader.read(
                frame, level_frame(frame, d_size, sent.k(), nominal_level(sent), frame)));
        }
    }

    frame_figures mean_figures() const
    {
        frame_figures mean{};
        for (const auto& reading : d_readings)
            for (std::size_t i = 0; i < mean.size(); ++i)
                mean[i] += reading.figures[i] / float(d_readings.size());
        return mean;
    }

    struct outcome {
        float iterations = 0, failures = 0; ///< for each frame
    };

    outcome decode(frame_weights chosen)
    {
        std::vector<bp_job> jobs;
        for (const auto& reading : d_readings) {
            jobs.push_back({ &d_levelled[jobs.size() * d_size],
                             d_unused_word.data(),
                             nullptr,
                             {},
                             0,
                             false });
            d_reader.apply(reading.sure_size, chosen, jobs.back().point);
        }
        d_bp.run(jobs.data(), int(jobs.size()));
        outcome mean;
        for (const bp_job& job : jobs) {
            mean.iterations += float(job.iterations) / float(jobs.size());
            mean.failures += (job.converged ? 0 : 1) / float(jobs.size());
        }
        return mean;
    }

private:
    const input_case& d_received;
    bp_plan d_plan;
    frame_reader d_reader;
    learned_bp d_bp;
    frame_io d_io;
    int d_size;
    std::vector<std::uint64_t> d_unused_word;
    aligned_vector<float> d_levelled;
    std::vector<frame_reader::reading> d_readings;
};

/// The Eb/N0 from which a third of the frames are lost, by bisection.
std::optional<double> find_threshold(mapped_frames& frames, const frame_network& network)
{
    constexpr double highest = 36;
    double low = -12, high = highest;
    while (high - low > 0.03) {
        const double middle = (low + high) / 2;
        frames.draw(middle, high - low > 1 ? 40000 : 120000);
        frame_weights chosen = network(frames.mean_figures());
        bool works = frames.decode(chosen).failures < 0.34F;
        // The network may still be wrong, and too small a scale loses every frame.
        if (!works && high - low > 1)
            works = frames.decode({ 2 * chosen.sure_llr, 1 }).failures < 0.34F;
        (works ? high : low) = middle;
    }
    return high < highest ? std::optional(high) : std::nullopt;
}

cost_map
map_costs(mapped_frames& frames, const frame_network& network, seeded_random& random)
{
    // In iterations: a lost frame, and what a frame takes besides BP.
    constexpr float failure_cost = 100, handling_cost = 3;
    cost_map map{ frames.mean_figures() };
    // At a random offset, or else every choice would settle on a point of the grid.
    map.corner = network.choice_of(network.hidden_of(map.figures));
    for (std::size_t axis = 0; axis < map.corner.size(); ++axis)
        map.corner[axis] -= cost_map::spacing[axis] *
                            float(cost_map::points[axis] / 2.0 - random.uniform());
    float least = HUGE_VALF;
    for (int i = 0; i < cost_map::points[0]; ++i)
        for (int j = 0; j < cost_map::points[1]; ++j) {
            const auto [iterations, failures] = frames.decode(frame_network::weights_of(
                { map.corner[0] + float(i) * cost_map::spacing[0],
                  map.corner[1] + float(j) * cost_map::spacing[1] }));
            map.costs[i][j] = handling_cost + iterations + failure_cost * failures;
            least = std::min(least, map.costs[i][j]);
        }
    for (auto& row : map.costs)
        for (float& cost : row)
            cost /= least;
    return map;
}

} // namespace

frame_network::choice cost_map::gradient_at(const frame_network::choice& chosen) const
{
    std::array<int, 2> cell{};
    frame_network::choice part{}, beyond{};
    for (std::size_t axis = 0; axis < chosen.size(); ++axis) {
        const float place = (chosen[axis] - corner[axis]) / spacing[axis];
        const float inside = std::clamp(place, 0.0F, float(points[axis] - 1));
        cell[axis] = std::min(int(inside), points[axis] - 2);
        part[axis] = inside - float(cell[axis]);
        beyond[axis] = place - inside;
    }
    const auto at = [&](int i, int j) { return costs[cell[0] + i][cell[1] + j]; };
    frame_network::choice slopes = {
        (1 - part[1]) * (at(1, 0) - at(0, 0)) + part[1] * (at(1, 1) - at(0, 1)),
        (1 - part[0]) * (at(0, 1) - at(0, 0)) + part[0] * (at(1, 1) - at(1, 0))
    };
    // A cost that falls towards the edge says nothing of what lies beyond it.
    for (std::size_t axis = 0; axis < slopes.size(); ++axis)
        slopes[axis] = slopes[axis] * beyond[axis] < 0 ? 0 : slopes[axis] / spacing[axis];
    return slopes;
}

std::vector<cost_map> map_random_case(model decoder, seeded_random random)
{
    const input_case received(random);
    decoder.code = received.sent();
    const frame_network network = decoder.frame_pan.value_or(frame_network());
    mapped_frames frames(decoder, received);
    const std::optional<double> threshold = find_threshold(frames, network);
    if (!threshold)
        return {};
    // From a third of the frames lost to a hundredth takes about this many dB.
    const double width = 20 / std::sqrt(decoder.code->k());
    frames.draw(*threshold + 0.7 * width * random.uniform(), 240000);
    const cost_map near = map_costs(frames, network, random);
    frames.draw(*threshold + width + 2 * random.uniform(), 80000);
    return { near, map_costs(frames, network, random) };
}

} // namespace gr::wbp::core
