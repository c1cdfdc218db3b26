// SPDX-License-Identifier: GPL-3.0-or-later
#include "train/recording/recording.h"

#include "decode/decoder.h"
#include "support/error.h"
#include "support/limits.h"
#include "train/append_frame.h"
#include "train/recording/map_fit.h"

#include <algorithm>
#include <functional>
#include <iomanip>
#include <utility>

namespace gr::wbp::core
{
namespace
{

constexpr std::size_t held_out_period = 5, least_frames = 50, least_labelled = 20;
constexpr float label_confidence = 0.9F;

/// A decoder that does well on any code without training, at any scale of its input.
model labeller(const code_ptr& sent, input_map map = {})
{
    const bool sparse = sent->traits().is_ldpc();
    model strong = plain_bp(sent, sparse ? 20 : 5);
    strong.structure.rule = check_rule::min_sum;
    strong.structure.schedule = check_schedule::layered;
    strong.w_msg.values = { sparse ? 0.75F : 0.25F };
    strong.gain_control = true;
    strong.effort = sent->h().columns() <= limits::osd_columns ? 2 : 0;
    strong.guide = sparse ? 0.7F : 0;
    strong.map = std::move(map);
    return strong;
}

void check_agreement(const std::vector<float>& llrs,
                     const std::vector<std::uint8_t>& words)
{
    double right = 0, wrong = 0;
    for (std::size_t i = 0; i < words.size(); ++i) {
        const float toward_sent = words[i] ? llrs[i] : -llrs[i];
        right += toward_sent > 0 ? 1 : 0;
        wrong += toward_sent < 0 ? 1 : 0;
    }
    if (!(right > 1.25 * wrong))
        refuse("only ",
               int(100 * right / std::max(right + wrong, 1.0)),
               "% of the LLRs have the sign of the sent bit; ",
               wrong > 1.25 * right ? "is a positive value bit 0?"
                                    : "do both start at the same frame?");
}

std::string describe(const input_map& map)
{
    if (map.empty())
        return "There is no input map: the sizes of the LLRs are already in "
               "proportion.\n";
    std::string sizes = "Input map: times the median size",
                llrs = "           becomes an LLR of    ";
    for (const float size : { 0.5F, 1.0F, 1.5F, 2.0F, 3.0F, 4.0F, 8.0F }) {
        sizes += text(std::setw(6), size);
        llrs += text(std::setw(6),
                     std::fixed,
                     std::setprecision(1),
                     map.llrs[int(size / input_map::step) - 1]);
    }
    return sizes + '\n' + llrs + '\n';
}

} // namespace

recording_study::recording_study(const training_origin& origin,
                                 recording frames,
                                 int threads)
    : d_given(origin.given),
      d_given_name(origin.is_model ? "the given model" : "plain BP"),
      d_n(d_given->code->n()),
      d_threads(threads)
{
    const std::size_t count = frames.llrs.size() / d_n;
    if (frames.llrs.size() > recording::most_values)
        refuse("training takes at most ",
               recording::most_values / d_n,
               " frames, and there are more");
    if (count < least_frames)
        refuse(
            "training needs at least ", least_frames, " frames, and there are ", count);
    if (!frames.positive_is_one)
        std::transform(
            frames.llrs.begin(), frames.llrs.end(), frames.llrs.begin(), std::negate());
    const std::vector<std::uint8_t> words = sent_words(frames);

    frame_set used;
    for (std::size_t frame = 0; frame < count; ++frame) {
        frame_set& set =
            frame % held_out_period == held_out_period - 1 ? d_held_out : used;
        append_frame(set.llrs, frames.llrs, frame, d_n);
        append_frame(set.words, words, frame, d_n);
    }
    frames = {};
    d_offered = used.llrs.size() / d_n;
    if (words.empty())
        used = label(used.llrs);
    d_labelled = used.llrs.size() / d_n;
    if (d_labelled < least_labelled)
        refuse("only ",
               d_labelled,
               " of ",
               d_offered,
               " frames decode with confidence; "
               "check the code, the sign and where the frames start, or give the sent "
               "words");

    d_map = fit_input_map(used.llrs, used.words, d_n);
    std::vector<float> mapped(d_n);
    for (std::size_t first = 0; !d_map.empty() && first < used.llrs.size();
         first += d_n) {
        d_map.apply(&used.llrs[first], d_n, mapped.data());
        std::copy(mapped.begin(), mapped.end(), &used.llrs[first]);
    }
    d_noise = std::make_shared<recorded_noise>(std::move(used.llrs), used.words, d_n);
}

recording_study::decoded_frames recording_study::decode(const model& by,
                                                        const float* llrs,
                                                        std::size_t frames,
                                                        float min_confidence) const
{
    decoder_options options;
    options.output = output_kind::codeword;
    options.min_confidence = min_confidence;
    options.threads = d_threads;
    decoded_frames found{ std::vector<std::uint8_t>(frames * d_n),
                          std::vector<frame_report>(frames) };
    decoder(std::make_shared<const model>(by), options)
        .decode({ llrs, frames * d_n }, {}, found.words, found.reports);
    return found;
}

std::vector<std::uint8_t> recording_study::sent_words(const recording& frames) const
{
    if (!frames.sent)
        return {};
    const std::vector<std::uint8_t>& sent = *frames.sent;
    const std::size_t count = frames.llrs.size() / d_n, k = d_given->code->k();
    if (sent.size() != count * d_n && sent.size() != count * k)
        refuse(sent.size(),
               " bits were sent, but ",
               count,
               " frames have ",
               count * k,
               " message bits, or ",
               count * d_n,
               " in their codewords");
    const auto odd =
        std::find_if(sent.begin(), sent.end(), [](auto bit) { return bit > 1; });
    if (odd != sent.end())
        refuse("sent bit ",
               odd - sent.begin(),
               " is ",
               int(*odd),
               "; each byte must be 0 or 1");

    std::vector<std::uint8_t> words = sent;
    if (sent.size() == count * k) {
        words.resize(count * d_n);
        d_given->code->encode(sent, words);
    } else {
        std::vector<float> clean(words.size());
        std::transform(words.begin(), words.end(), clean.begin(), [](auto bit) {
            return bit ? 1 : -1;
        });
        const auto reports =
            decode(labeller(d_given->code), clean.data(), count, 0).reports;
        for (std::size_t frame = 0; frame < count; ++frame)
            if (!reports[frame].ok || reports[frame].corrected_bits > 0)
                refuse(
                    "sent word ", frame, " is not a codeword of ", d_given->code->name());
    }
    check_agreement(frames.llrs, words);
    return words;
}

recording_study::frame_set recording_study::confident_frames(
    const std::vector<float>& llrs, std::size_t frames, const input_map& map) const
{
    const decoded_frames found =
        decode(labeller(d_given->code, map), llrs.data(), frames, label_confidence);
    frame_set confident;
    for (std::size_t frame = 0; frame < frames; ++frame)
        if (found.reports[frame].ok) {
            append_frame(confident.llrs, llrs, frame, d_n);
            append_frame(confident.words, found.words, frame, d_n);
        }
    return confident;
}

/// The frames that decode are at first those whose large values are right. Each better
/// map lets others in, and they correct the next.
recording_study::frame_set recording_study::label(const std::vector<float>& llrs) const
{
    const std::size_t all = llrs.size() / d_n, sample = std::min<std::size_t>(all, 10000);
    input_map map{ { 1, 2, 3, 4 } }; // Limiting at the median is safe whatever the noise.
    std::size_t most = 0;
    for (int round = 0; round < 8; ++round) {
        const frame_set confident = confident_frames(llrs, sample, map);
        map = fit_input_map(confident.llrs, confident.words, d_n);
        if (confident.llrs.size() <= most + most / 200)
            break;
        most = confident.llrs.size();
    }
    return confident_frames(llrs, all, map);
}

model recording_study::with_map(model trained) const
{
    trained.map = d_map;
    return trained;
}

recording_report recording_study::report(const model& trained) const
{
    const bool knows_sent = !d_held_out.words.empty();
    const std::size_t frames = d_held_out.llrs.size() / d_n;
    std::string lines =
        knows_sent ? text("Learned from ", d_labelled, " frames and their sent words.\n")
                   : text("Learned from the ",
                          d_labelled,
                          " of ",
                          d_offered,
                          " frames that decode with confidence.\n");
    lines += describe(d_map);
    const auto add_row = [&](const std::string& title,
                             const auto& confident,
                             const auto& wrong) {
        lines +=
            text(std::left, std::setw(32), title, std::right, std::setw(18), confident);
        lines += knows_sent ? text(std::setw(14), wrong, '\n') : "\n";
    };
    add_row(text("Of ", frames, " held-out frames"),
            text("confidence >= ", label_confidence),
            "frame errors");

    /// Returns the frames that count as lost.
    const auto measure = [&](const std::string& title, const model& by) {
        const decoded_frames found = decode(by, d_held_out.llrs.data(), frames, 0);
        std::size_t confident = 0, wrong = 0;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            const std::uint8_t* word = &found.words[frame * d_n];
            confident += found.reports[frame].confidence >= label_confidence ? 1 : 0;
            wrong += knows_sent &&
                             !std::equal(word, word + d_n, &d_held_out.words[frame * d_n])
                         ? 1
                         : 0;
        }
        add_row("  " + title, confident, wrong);
        return knows_sent ? wrong : frames - confident;
    };
    const std::size_t before = measure(d_given_name, *d_given);
    if (!d_map.empty())
        measure("trained, without the map", trained);
    const std::size_t after = measure("trained", with_map(trained));
    return { lines,
             after < before
                 ? ""
                 : "on the held-out frames, the trained decoder is no better than " +
                       d_given_name };
}

} // namespace gr::wbp::core
