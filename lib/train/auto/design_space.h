// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "train/plan.h"

#include <array>
#include <string>
#include <vector>

namespace gr::wbp::core
{

/// What --auto chooses. The first five are the trainer's parameters, in their order.
enum class setting {
    w_msg,
    w_ch,
    gamma,
    beta,
    offset,
    pull, ///< of the soft minimum
    reach,
    share,
    guide,
    w_msg_trend, ///< with the SNR
    guide_trend,
    iterations,
    matrix,
    rule,
    schedule,
    message_bits,
    effort
};

/// A position of each setting: a whole number, whose neighbours are similar decoders.
struct design : std::array<int, int(setting::effort) + 1> {
    int& operator[](setting which) { return data()[int(which)]; }
    int operator[](setting which) const { return data()[int(which)]; }

    design with(setting which, int position) const
    {
        design changed = *this;
        changed[which] = position;
        return changed;
    }
};

/// The decoders that the user's options leave open.
class design_space
{
public:
    design_space(const training_origin& origin, const training_options& options);

    /// What the options come to, on the first matrix.
    const training_plan& plan() const { return d_matrices[0].plan; }

    /// Whether the code is an LDPC code so long that its error curve is a cliff.
    bool is_steep() const;

    /// Layered min-sum with the search, or soft-min for a long code, or what the options
    /// say instead.
    design first() const;

    /// Whether the user left the setting open, and it has an effect in this design.
    bool is_open(setting which, const design& in) const;
    bool allows(setting which, int position) const;

    /// The SNRs that models are made for.
    void set_range(double min_ebn0_db, double max_ebn0_db);

    model model_of(const design& chosen) const;

    /// A setting's setting, in a user's words.
    std::string describe(setting which, const design& in) const;

private:
    bool searches_unasked() const;
    struct matrix_choice {
        std::string description;
        training_plan plan;
    };

    void
    add_matrix(const char* description, const sparse_matrix& h, training_origin origin);
    int iterations_of(const design& in) const;

    training_options d_options;
    std::vector<matrix_choice> d_matrices;
    std::optional<frame_network> d_frame_pan; ///< the shipped one, for a steep code
    double d_min_ebn0_db = 0, d_max_ebn0_db = 0;
};

} // namespace gr::wbp::core
