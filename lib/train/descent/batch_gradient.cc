// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/descent/batch_gradient.h"

#include "support/worker_pool.h"
#include "train/descent/adapter.h"

#include <algorithm>
#include <functional>

namespace gr::wbp::core
{

batch_gradient::batch_gradient(const training_plan& plan,
                               const std::vector<double>& faded_bits,
                               std::uint64_t seed,
                               worker_pool& pool)
    : d_plan(plan),
      d_pool(pool),
      d_workers(pool.size()),
      d_frames(plan.batch),
      d_frame_weights(plan.batch),
      d_frame_w_msg(plan.batch),
      d_gradient(plan.initial)
{
    if (plan.initial.reads_frames())
        d_reader.emplace(plan.initial);
    constexpr int most_tasks = 64;
    for (std::size_t i = 0; i < plan.ebn0_db.size(); ++i)
        d_sources.emplace_back(
            plan.initial.code, plan.ebn0_db[i], faded_bits[i], seed, plan.link);
    d_parts.resize(std::min(most_tasks, (plan.batch - 1) / backprop_lanes() + 1));
}

int batch_gradient::first_frame_of(std::size_t point) const
{
    return int((point * d_plan.batch + d_sources.size() - 1) / d_sources.size());
}

std::size_t batch_gradient::point_of(int frame) const
{
    return frame * d_sources.size() / d_plan.batch;
}

/// Scales a frame as the decoder does, and returns the frame's own factor on w_msg.
float batch_gradient::scale(float* llr, aligned_vector<float>& padded) const
{
    const code& sent = *d_plan.initial.code;
    const int columns = sent.h().columns();
    padded.resize(padded_size(columns));
    std::copy_n(llr, columns, padded.begin());
    const frame_level level = level_frame(
        padded.data(), int(padded.size()), sent.k(), nominal_level(sent), padded.data());
    operating_point point;
    if (d_reader)
        d_reader->adapt(padded.data(), level, point);
    for (int v = 0; v < columns; ++v)
        llr[v] = padded[v] * point.ch_scale / bits_per_nat;
    return point.msg_scale;
}

/// By the channel's symmetry, each frame is turned into the all-zero codeword.
void batch_gradient::draw(std::uint64_t step, int first, int count, worker_memory& memory)
{
    const code& sent = *d_plan.initial.code;
    const std::size_t columns = sent.h().columns();
    memory.llrs.assign(count * columns, 0);
    for (int frame = first; frame < first + count;) {
        const std::size_t point = point_of(frame);
        const int run = std::min(first + count, first_frame_of(point + 1)) - frame;
        d_sources[point].generate(step * d_plan.batch + frame, run, memory.drawn);
        const float* llr = memory.drawn.llrs.data();
        const std::uint8_t* bit = memory.drawn.words.data();
        for (int i = 0; i < run; ++i, ++frame) {
            float* folded = &memory.llrs[(frame - first) * columns];
            for (const int column : sent.sent().columns) {
                const float value = *llr++ * float(2 * *bit++ - 1);
                if (column != send_map::fill)
                    folded[column] += value;
            }
            d_frame_w_msg[frame] =
                d_plan.initial.gain_control ? scale(folded, memory.levelled) : 1;
            d_frames[frame].llr = folded;
            d_frame_weights[frame] = memory.drawn.weights[i];
        }
    }
}

void batch_gradient::compute(const model& trained,
                             std::uint64_t step,
                             const multi_loss& loss,
                             const std::vector<double>& emphasis)
{
    std::vector<operating_point> points;
    for (const double ebn0_db : d_plan.ebn0_db) {
        points.push_back(trained.at(ebn0_db));
        points.back().gamma = std::min(points.back().gamma, largest_trained_gamma);
    }
    const bool damped = trained.damped() || d_plan.trains(parameter::gamma);
    const int lanes = backprop_lanes();
    d_pool.run(d_parts.size(), [&](std::size_t task, int worker) {
        worker_memory& memory = d_workers[worker];
        if (memory.tape.empty())
            memory.tape.resize(backprop_memory(trained));
        d_parts[task].w_msg.assign(trained.w_msg.values.size(), 0);
        d_parts[task].w_ch.assign(trained.w_ch.values.size(), 0);
        for (int first = int(task) * lanes; first < d_plan.batch;
             first += int(d_parts.size()) * lanes) {
            const int count = std::min(lanes, d_plan.batch - first);
            draw(step, first, count, memory);
            for (int frame = first; frame < first + count; ++frame) {
                const std::size_t point = point_of(frame);
                d_frames[frame].point = points[point];
                d_frames[frame].point.msg_scale *= d_frame_w_msg[frame];
                d_frames[frame].weight =
                    float(d_frame_weights[frame] * emphasis[point] / d_plan.batch);
            }
            backprop(trained,
                     loss,
                     damped,
                     &d_frames[first],
                     count,
                     d_parts[task],
                     memory.tape);
        }
    });
    sum_tables();
    sum_frames(trained);
}

void batch_gradient::sum_tables()
{
    for (const parameter which : { parameter::w_msg, parameter::w_ch }) {
        std::vector<float>& sum = table_of(d_gradient, which).values;
        std::fill(sum.begin(), sum.end(), 0);
        for (const table_gradient& part : d_parts)
            std::transform(sum.begin(),
                           sum.end(),
                           table_of(part, which).begin(),
                           sum.begin(),
                           std::plus());
    }
}

void batch_gradient::sum_frames(const model& trained)
{
    d_gradient.gamma = d_gradient.beta = d_gradient.offset = 0;
    for (const parameter which : adaptable_parameters)
        network_of(d_gradient, which) = adapter_network();
    d_losses.assign(d_sources.size(), 0);
    for (std::size_t point = 0; point < d_sources.size(); ++point) {
        const int first = first_frame_of(point), end = first_frame_of(point + 1);
        by_parameter<double> by_point{};
        for (int frame = first; frame < end; ++frame) {
            d_losses[point] +=
                double(d_frame_weights[frame]) * d_frames[frame].loss / (end - first);
            d_frames[frame].gradient[parameter::w_msg] *= d_frame_w_msg[frame];
            for (const parameter which : all_parameters)
                by_point[which] += d_frames[frame].gradient[which];
        }
        d_gradient.offset += float(by_point[parameter::offset]);
        for (const parameter which : adaptable_parameters) {
            const auto& network = network_of(trained, which);
            auto& by_network = network_of(d_gradient, which);
            if (network && by_network)
                add_network_gradient(*network,
                                     d_plan.ebn0_db[point],
                                     by_point[which] * range_of(which),
                                     *by_network);
            else if (!is_weight(which))
                factor_of(d_gradient, which) += float(by_point[which]);
        }
    }
}

} // namespace gr::wbp::core
