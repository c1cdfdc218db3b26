// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/bp/frame_reader.h"

#include <algorithm>
#include <cmath>

namespace gr::wbp::core
{

frame_reader::frame_reader(const model& decoder)
    : d_model(decoder),
      d_size(padded_size(decoder.code->h().columns())),
      d_k(float(decoder.code->k())),
      d_level(nominal_level(*decoder.code)),
      d_degrees(d_size)
{
    const code& decoded = *decoder.code;
    for (const int column : decoded.h().edge_column())
        ++d_degrees[column];
    d_singles = float(std::count(d_degrees.begin(), d_degrees.end(), 1));
    d_doubles = float(std::count(d_degrees.begin(), d_degrees.end(), 2));
    aligned_vector<float> copies(d_size);
    for (const int column : decoded.sent().columns)
        if (column != send_map::fill)
            ++copies[column];
    describe_checks(copies.data(), d_whole_frame);

    const std::vector<int>& message = decoded.info_positions();
    const auto unsent = std::count_if(
        message.begin(), message.end(), [&](int v) { return copies[v] == 0; });
    d_is_later_version =
        3 * unsent > decoded.k() || 10 * decoded.carried() < 9 * decoded.n();
}

void frame_reader::describe_checks(const float* levelled, frame_figures& figures) const
{
    const erasure_sums erased = sums_at_erasures(levelled, d_degrees.data(), d_size);
    const float live = std::max(float(d_model.code->h().rows()) - erased.singles, 1.0F);
    figures[hidden_bits] = std::min(erased.others / live, 1.0F);
    figures[hidden_edges] = std::min(erased.edges_of_others / (3 * live), 2.0F);
    figures[single_bits] = std::min((d_singles - erased.singles) / live, 1.0F);
    figures[double_bits] = std::min(d_doubles / live, 1.0F);
}

float frame_reader::usual_sure_size(float rate) const
{
    return d_level * (1 - 0.6F * rate * rate * rate * std::sqrt(rate)) / rate;
}

frame_reader::reading
frame_reader::read(const float* levelled, const frame_level& level, int stride) const
{
    const auto known = float(std::max(level.known, 1));
    const float worth = std::min(d_k, 0.98F * known);
    // Newton's method, on one over the size. Clean BPSK needs a single step.
    float size = usual_sure_size(worth / known), step = 1;
    size_sums sums{};
    for (int pass = 0; pass < 10 && (pass == 0 || step < 0.85F || step > 1.18F); ++pass) {
        sums = sums_around(levelled, d_size, size *= step, stride);
        const float lacking = worth - sums.sure;
        step = lacking > 0 && sums.weak > 0
                   ? std::clamp(sums.weak / (lacking * size), 0.125F, 3.0F)
                   : 1.5F;
    }

    reading found{ size * step, d_whole_frame };
    frame_figures& figures = found.figures;
    if (level.known != d_model.code->carried())
        describe_checks(levelled, figures);
    const float certain = std::min(sums.certain, 0.98F * worth);
    figures[message_share] = (worth - certain) / (known - certain);
    figures[parity_root] = std::sqrt(1 - figures[message_share]);
    figures[certain_share] = certain / worth;
    figures[sure_share] = std::min((sums.sure - certain) / (worth - certain), 1.0F);
    figures[weak_size] = sums.weak_squares / (size * sums.weak + 1e-6F);
    figures[weak_flatness] = std::min(
        sums.weak * sums.weak / ((known - sums.sure) * sums.weak_squares + 1e-6F), 1.0F);
    figures[shortness] = std::min(16 / std::sqrt(known - certain), 1.0F);
    return found;
}

void frame_reader::adapt(const float* levelled,
                         const frame_level& level,
                         operating_point& point) const
{
    // A frame as even as BPSK's is alike all along, so part of a long one will do.
    const bool is_even =
        level.known == d_model.code->h().columns() && level.flatness > 0.64F;
    const auto [sure_size, figures] =
        read(levelled, level, is_even ? d_size / 8192 | 1 : 1);
    if (d_model.frame_pan)
        return apply(sure_size, (*d_model.frame_pan)(figures), point);
    // The weights suit levelled BPSK, so its sure size is the least that any frame gets.
    const float usual = usual_sure_size(d_k / float(d_model.code->carried()));
    apply(sure_size, { std::max(usual, sure_size) / bits_per_nat, 1 }, point);
}

/// Whether many values share the largest size, as known bits do.
bool frame_reader::has_marks(const float* levelled) const
{
    const auto [least, most] = std::minmax_element(levelled, levelled + d_size);
    const float largest = std::max(-*least, *most);
    return 20 * sums_around(levelled, d_size, largest, 1).sure > d_k;
}

/// Which bits are missing or known moves the best scale by a tenth or more, and no
/// summary shows that.
span<const float> frame_reader::other_scales(const float* levelled,
                                             const frame_level& level) const
{
    static constexpr std::array<float, most_tries - 1> factors = { 1.17F, 0.86F, 1.45F };
    const bool has_erasures = 50 * level.known < 49 * d_model.code->carried();
    const bool is_in_doubt =
        d_model.frame_pan && level.known >= d_model.code->k() &&
        (has_erasures || d_is_later_version || (!level.is_hard() && has_marks(levelled)));
    return { factors.data(), is_in_doubt ? factors.size() : 0 };
}

void frame_reader::apply(float sure_size,
                         frame_weights chosen,
                         operating_point& point) const
{
    point.ch_scale *= std::min(chosen.sure_llr * bits_per_nat / sure_size, weight_limit);
    point.msg_scale *= chosen.w_msg;
    // A bit in a single check, as most of 5G's parity is, would stay wrong if it could
    // outweigh the largest message.
    if (d_model.allows_integers())
        point.input_limit = 0.9F * llr_clip * point.msg_scale * d_model.w_msg.values[0];
}

} // namespace gr::wbp::core
