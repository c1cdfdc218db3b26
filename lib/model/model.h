// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code.h"
#include "model/frame_pan.h"
#include "model/input_map.h"

#include <algorithm>
#include <array>
#include <optional>

namespace gr::wbp::core
{

/// Check nodes clip their input to this.
constexpr float llr_clip = 15;

enum class weight_sharing { rnn_ss, ss, rnn_fw, fw };
enum class check_rule { sum_product, min_sum, soft_min };
/// Flooding updates every check from the last iteration's messages. With layers, each
/// check sees what the checks before it have just sent.
enum class check_schedule { flooding, layered };

/// The names used in files and options. A mistyped one is refused with a suggestion.
std::string name_of(weight_sharing sharing);
std::string name_of(check_rule rule);
std::string name_of(check_schedule schedule);
weight_sharing sharing_named(const std::string& name);
check_rule rule_named(const std::string& name);
check_schedule schedule_named(const std::string& name);

struct decoder_structure {
    weight_sharing sharing = weight_sharing::rnn_ss;
    check_rule rule = check_rule::sum_product;
    check_schedule schedule = check_schedule::flooding;
    int message_bits = 16;                 ///< 16 or 8, where model::allows_integers()
    int iterations = 5;                    ///< T, or T_in with RRD; 0 skips BP
    std::vector<permutation> permutations; ///< one for each RRD stage; empty without RRD
    std::uint64_t rrd_seed = 0;            ///< what the permutations were drawn from

    bool layered() const { return schedule == check_schedule::layered; }
    bool per_edge() const
    {
        return sharing == weight_sharing::rnn_fw || sharing == weight_sharing::fw;
    }
    bool per_iteration() const
    {
        return sharing == weight_sharing::ss || sharing == weight_sharing::fw;
    }
    int stages() const { return permutations.empty() ? 1 : int(permutations.size()); }
    int total_iterations() const { return stages() * iterations; }
    /// Of the weight tables, which keep their first iteration even if BP does not run.
    int table_rows() const
    {
        return per_iteration() ? std::max(total_iterations(), stages()) : 1;
    }
};

/// Weights by iteration and by edge or bit. A shared axis has length 1.
struct weight_table {
    int iterations = 1;
    int width = 1;
    std::vector<float> values = { 1.0F };

    /// Iterations past the table's end use its last row.
    const float* row(int t) const
    {
        return values.data() + std::size_t(t < iterations ? t : iterations - 1) * width;
    }
    float at(int t, int index) const { return row(t)[width == 1 ? 0 : index]; }
};

/// One of the PAN's networks: Eb/N0 in dB, a hidden layer of ReLUs, and a sigmoid.
struct adapter_network {
    static constexpr int hidden = 20;
    std::array<float, hidden> input_weight{}, input_bias{}, output_weight{};
    float output_bias = 0;

    /// In (0, 1).
    double operator()(double ebn0_db) const;
};

/// The parameter adapter network. Parameters without a network ignore the SNR.
struct parameter_adapter {
    static constexpr double weight_range = 10;
    std::optional<adapter_network> w_msg, w_ch; ///< times weight_range, scale the tables
    std::optional<adapter_network> gamma, beta; ///< replace the fixed values
    std::optional<adapter_network> guide;       ///< likewise

    bool any() const { return w_msg || w_ch || gamma || beta || guide; }
};

/// Of two sizes x and y, the rule soft-min takes
///
///     max(min(x, y) - pull * max(reach - |x - y|, 0), share * min(x, y))
///
/// which is close to what sum-product gives. With these values it is their minimum.
struct soft_minimum {
    /// In bytes, a table of 16 entries holds the correction.
    static constexpr float longest_reach_in_bytes = 3.75F;
    float pull = 0, reach = 0, share = 0;

    bool any() const { return pull != 0 || reach != 0 || share != 0; }
};

/// For true LLRs. `gr_wbp train --auto --rule soft-min` fits it to a code.
constexpr soft_minimum usual_soft_minimum = { 0.2F, 2.35F, 0.35F };

/// All that depends on the frame or its SNR.
struct operating_point {
    float msg_scale = 1, ch_scale = 1, gamma = 0, beta = 0, guide = 0;
    float input_limit = HUGE_VALF; ///< of a weighted LLR, where BP runs in integers
};

/// A code, a decoder structure and its weights.
struct model {
    std::string name;
    code_ptr code;
    decoder_structure structure;
    weight_table w_msg, w_ch;
    float gamma = 0;           ///< damping: the weight of the old message
    float beta = 0;            ///< RRD mixing: the weight of the channel LLR
    float offset = 0;          ///< min-sum takes this LLR off each size, before w_msg
    float guide = 0;           ///< the share of BP's opinion in the order of the search
    bool gain_control = false; ///< BP takes each frame scaled to one mean size
    soft_minimum soft_min;
    input_map map;
    parameter_adapter pan;
    std::optional<frame_network> frame_pan;  ///< scales both tables, if reads_frames()
    double min_ebn0_db = 1, max_ebn0_db = 8; ///< the trained range
    int effort = 0;      ///< of the search that follows BP; 0 is BP alone
    std::string command; ///< what made this model
    std::uint64_t seed = 0;

    bool guided() const { return guide != 0 || pan.guide; }
    /// The soft minimum needs LLRs of about their true size, which the frame must give.
    bool reads_frames() const
    {
        return gain_control && structure.rule == check_rule::soft_min;
    }
    bool damped() const { return gamma != 0 || pan.gamma; }

    /// Undamped RNN-SS min-sum and soft-min run in integers; all else runs in floats.
    bool allows_integers() const
    {
        return structure.rule != check_rule::sum_product &&
               structure.sharing == weight_sharing::rnn_ss && !damped();
    }

    /// The PAN's outputs, with the SNR held inside the trained range.
    operating_point at(double ebn0_db) const;

    /// Refuses wrong shapes, values that are not finite or out of range, sizes past the
    /// limits, and permutations that are not automorphisms.
    void validate() const;
};

using model_ptr = std::shared_ptr<const model>;

/// A table of the shape that `structure` implies, for `items` edges or columns.
weight_table uniform_table(const decoder_structure& structure, int items, float value);

/// Refuses iterations below 0, RRD stages below 1, and too many of both together.
void check_iterations(int iterations, int stages);

/// Unweighted belief propagation.
model plain_bp(code_ptr code, int iterations = 5);

} // namespace gr::wbp::core
