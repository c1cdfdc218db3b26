// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "decode/idle_decoders.h"
#include "support/error.h"

#include <gnuradio/wbp/decoder.h>

#include <unistd.h>

#include <map>

namespace gr::wbp
{
namespace
{

array_shape with_axis(array_shape shape, int length)
{
    shape.push_back(length);
    return shape;
}

py::array_t<std::uint8_t> encode_batch(const model& of, const py::object& messages)
{
    const array_of<std::uint8_t> bits = bits_in(messages, "messages");
    py::array_t<std::uint8_t> words(
        with_axis(batch_shape(bits, of.k(), "messages"), of.n()));
    const core::span input(bits.data(), bits.size());
    const core::span output(words.mutable_data(), words.size());
    {
        const py::gil_scoped_release release;
        of.core()->code->encode(input, output);
    }
    return words;
}

/// One SNR for each frame, or none.
std::vector<float> snr_of_each(const std::optional<array_of<float>>& ebn0_db,
                               const array_shape& shape)
{
    if (!ebn0_db)
        return {};
    const array_of<float> spread =
        py::module::import("numpy").attr("broadcast_to")(*ebn0_db, shape);
    return { spread.data(), spread.data() + spread.size() };
}

template <class Value, class Member>
py::array_t<Value> report_column(const std::vector<frame_report>& reports,
                                 const array_shape& shape,
                                 Member frame_report::* member)
{
    py::array_t<Value> column(shape);
    std::transform(reports.begin(),
                   reports.end(),
                   column.mutable_data(),
                   [&](const frame_report& report) { return Value(report.*member); });
    return column;
}

/// The GIL guards them. They are never destroyed: after a fork, the threads that they
/// would wait for are gone.
core::idle_decoders& decoders_of_this_process()
{
    static auto* const all = new std::map<pid_t, core::idle_decoders>;
    return (*all)[getpid()];
}

bool no_signal_raised()
{
    const py::gil_scoped_acquire gil;
    return PyErr_CheckSignals() == 0;
}

template <bool Reports>
auto decode_batch(const model& of,
                  const py::object& values,
                  const std::optional<array_of<float>>& ebn0_db,
                  output_kind output,
                  bool early_stop,
                  float min_confidence,
                  bool positive_is_one,
                  int threads)
{
    const array_of<float> llrs = llrs_in(values, positive_is_one);
    const array_shape shape = batch_shape(llrs, of.n(), "llrs");
    const std::size_t frames = llrs.size() / of.n();
    const std::vector<float> snrs = snr_of_each(ebn0_db, shape);
    py::array decoded(py::dtype(output == output_kind::llr ? "float32" : "uint8"),
                      with_axis(shape, output == output_kind::message ? of.k() : of.n()));
    std::vector<frame_report> reports(Reports ? frames : 0);
    const core::decoder_options options{
        output, {}, {}, {}, early_stop, min_confidence, positive_is_one, threads
    };
    core::idle_decoders& idle = decoders_of_this_process();
    std::unique_ptr<core::decoder> decoder = idle.take(of.core(), options);
    if (!decoder) {
        const py::gil_scoped_release release;
        decoder = std::make_unique<core::decoder>(of.core(), options);
    }
    const core::span input(llrs.data(), llrs.size());
    const auto decode_as = [&](auto* first) {
        const core::span target(first, decoded.size());
        const py::gil_scoped_release release;
        return decoder->decode_while(input, snrs, target, reports, no_signal_raised);
    };
    void* const items = decoded.mutable_data();
    if (!(output == output_kind::llr ? decode_as(static_cast<float*>(items))
                                     : decode_as(static_cast<std::uint8_t*>(items))))
        throw py::error_already_set();
    idle.put_back(std::move(decoder));
    if constexpr (Reports)
        return std::pair(
            decoded,
            std::map<std::string, py::array>{
                { "ok", report_column<bool>(reports, shape, &frame_report::ok) },
                { "decided_by",
                  report_column<std::uint8_t>(
                      reports, shape, &frame_report::decided_by) },
                { "iterations",
                  report_column<int>(reports, shape, &frame_report::iterations) },
                { "corrected_bits",
                  report_column<int>(reports, shape, &frame_report::corrected_bits) },
                { "confidence",
                  report_column<float>(reports, shape, &frame_report::confidence) } });
    else
        return decoded;
}

} // namespace

void bind_batches(py::module& module)
{
    module.def("encode",
               encode_batch,
               "model"_a,
               "messages"_a,
               "Encode an array whose last axis holds k bits, with the GIL released.");
    const core::decoder_options defaults;
    const auto define_decode =
        [&](const char* name, auto function, const std::string& help) {
            module.def(name,
                       function,
                       "model"_a,
                       "llrs"_a,
                       "ebn0_db"_a = py::none(),
                       py::kw_only(),
                       "output"_a = defaults.output,
                       "early_stop"_a = defaults.early_stop,
                       "min_confidence"_a = defaults.min_confidence,
                       "positive_is_one"_a = defaults.positive_is_one,
                       "threads"_a = defaults.threads,
                       help.c_str());
        };
    define_decode("decode",
                  decode_batch<false>,
                  R"(
Decode an array whose last axis holds n LLRs, with the GIL released. Booleans, and integers
that are all 0 or 1, are hard bits. In other uint8 arrays, 128 is no information.

ebn0_db: one value, or one for each frame; by default each frame's LLRs give it.)" +
                      decoder_help<decoder_fb::options>());
    define_decode("decode_with_reports", decode_batch<true>, R"(
As decode(), and also a dict of arrays with an entry for each frame: ok, decided_by (the
value of a wbp.stage), iterations, corrected_bits and confidence.)");
}

} // namespace gr::wbp
