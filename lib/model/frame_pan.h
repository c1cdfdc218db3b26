// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace gr::wbp::core
{

/// What the frame PAN knows of a frame. None of it depends on the gain. Sizes count in
/// units of the frame's sure size (see frame_reader.h), and those from 4 up are certain.
/// A check is live unless it has an erased bit that is in no other check.
enum frame_figure {
    message_share, ///< of the values that are neither erased nor certain
    parity_root,   ///< the square root of 1 less that
    certain_share, ///< of the message
    sure_share,    ///< of the rest of the message, by the other values from 1 up
    weak_size,     ///< the mean square over the mean, of the values below 1
    weak_flatness, ///< their squared mean over their mean square: 1 for hard bits
    hidden_bits,   ///< for each live check: erased bits that are in several checks
    hidden_edges,  ///< likewise: a third of the number of edges of those bits
    single_bits,   ///< likewise: received bits that are in one check
    double_bits,   ///< likewise: bits that are in two checks
    shortness,     ///< 16 over the square root of the number of values, up to 1
    frame_figure_count
};
using frame_figures = std::array<float, frame_figure_count>;

/// What it picks.
struct frame_weights {
    float sure_llr; ///< what BP takes the sure size for
    float w_msg;
};

/// The PAN that reads the frame: a hidden layer of ReLUs, and two bounded outputs.
struct frame_network {
    static constexpr std::size_t hidden = 16, outputs = 2;
    using layer = std::array<float, hidden>;
    using choice = std::array<float, outputs>; ///< each from -1 to 1

    std::array<layer, frame_figure_count> input_weight{};
    layer input_bias{};
    std::array<layer, outputs> output_weight{};
    choice output_bias{};

    layer hidden_of(const frame_figures& figures) const;
    choice choice_of(const layer& activations) const;

    frame_weights operator()(const frame_figures& figures) const
    {
        return weights_of(choice_of(hidden_of(figures)));
    }

    static frame_weights weights_of(const choice& chosen)
    {
        return { std::exp2(3.75F + 1.5F * chosen[0]), 0.95F + 0.2F * chosen[1] };
    }

    /// Calls visit(weight) for each, in the order of the members.
    template <class Network, class Visit>
    static void for_each_weight(Network& of, const Visit& visit)
    {
        const auto visit_all = [&](auto& weights) {
            for (auto& weight : weights)
                visit(weight);
        };
        for (auto& row : of.input_weight)
            visit_all(row);
        visit_all(of.input_bias);
        for (auto& row : of.output_weight)
            visit_all(row);
        visit_all(of.output_bias);
    }

    /// In that order.
    std::vector<float> flat() const;
    /// Refuses another number of weights.
    static frame_network from_flat(const std::vector<float>& weights);
};

} // namespace gr::wbp::core
