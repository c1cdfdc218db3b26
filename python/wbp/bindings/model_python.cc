// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/wbp/model.h>
#include <gnuradio/wbp/snr_source.h>

namespace gr::wbp
{
namespace
{

using setting = std::optional<int>;

model adjusted(const model& loaded, setting effort, setting iterations)
{
    const model tuned = effort ? loaded.with_effort(*effort) : loaded;
    return iterations ? tuned.with_iterations(*iterations) : tuned;
}

void bind_enums(py::module& module)
{
    py::enum_<output_kind>(module, "output_kind", "What a decoder gives for each frame.")
        .value("message", output_kind::message, "k bits")
        .value("codeword", output_kind::codeword, "n bits")
        .value("llr", output_kind::llr, "n soft values");
    py::enum_<stage>(module, "stage", "The step that produced a frame's codeword.")
        .value("none", stage::none, "no codeword was found")
        .value("channel", stage::channel, "the received bits already were a codeword")
        .value("bp", stage::bp, "belief propagation")
        .value("osd", stage::osd, "ordered statistics decoding");
    py::enum_<snr_source>(module, "snr_source", "Where a block learns the SNR.")
        .value("fixed", snr_source::fixed, "its setting")
        .value("tags", snr_source::tags, "tags or PDU metadata")
        .value("blind", snr_source::blind, "its own estimate");
}

void bind_code_options(py::module& module)
{
    using positions = std::vector<int>;
    py::class_<code_options>(module, "code_options", R"(
How to read a matrix file, and how the code on the air differs from the one named.
The changes apply in the order of the arguments.)")
        .def(py::init<bool,
                      bool,
                      std::string,
                      int,
                      bool,
                      bool,
                      positions,
                      positions,
                      std::string>(),
             py::kw_only(),
             "generator"_a = false,
             "transposed"_a = false,
             "variable"_a = "",
             "shorten"_a = 0,
             "extend"_a = false,
             "reverse"_a = false,
             "info_positions"_a = positions(),
             "puncture"_a = positions(),
             "mask"_a = "",
             R"(
generator: the file holds G, not H.
transposed: the file has one row for each bit.
variable: the matrix's name in a MATLAB file.
shorten: leading message bits that are zero and not sent.
extend: append an even parity bit.
reverse: send the last bit first.
info_positions: the bits that carry the message, from 0.
puncture: the bits that are not sent, from 0.
mask: hexadecimal, XORed onto the sent word.)");
}

} // namespace

void bind_model(py::module& module)
{
    bind_enums(module);
    bind_code_options(module);

    using std::filesystem::path;
    py::class_<model>(module, "model", R"(
A code, a decoder structure and its weights: the one thing that a block is given.
It never changes, so any number of blocks can share one. Bad input raises ValueError.)")
        .def(py::init([](const path& name, setting effort, setting iterations) {
                 return adjusted(model(name.string()), effort, iterations);
             }),
             "name_or_file"_a,
             "effort"_a = py::none(),
             "iterations"_a = py::none(),
             "Load a shipped model by name, or a parameter file. effort and iterations "
             "replace its own.")
        .def_static(
            "from_code",
            [](const path& name,
               const std::optional<code_options>& options,
               setting effort,
               setting iterations) {
                const auto plain =
                    model::from_code(name.string(), options.value_or(code_options()));
                return adjusted(plain, effort, iterations);
            },
            "name_or_file"_a,
            "options"_a = py::none(),
            "effort"_a = py::none(),
            "iterations"_a = py::none(),
            without_gil(),
            "Plain belief propagation for a named code or a matrix file: by default 5 "
            "iterations, and an effort of 0.")
        .def_static("shipped_names", &model::shipped_names, "The shipped models' names.")
        .def_property_readonly("name", &model::name, "The model's name.")
        .def_property_readonly("n", &model::n, "Sent bits in a frame.")
        .def_property_readonly("k", &model::k, "Message bits in a frame.")
        .def_property_readonly("rate", &model::rate, "k / n.")
        .def_property_readonly("info_positions",
                               &model::info_positions,
                               "The columns of H that carry the message, from 0.")
        .def_property_readonly("iterations",
                               &model::iterations,
                               "Of belief propagation; with RRD, in each stage.")
        .def_property_readonly("effort",
                               &model::effort,
                               "How hard the decoder searches where belief propagation "
                               "fails: 0 (not at all) to 5.")
        .def("with_iterations",
             &model::with_iterations,
             "iterations"_a,
             "A copy with another number of iterations.")
        .def(
            "with_effort", &model::with_effort, "effort"_a, "A copy with another effort.")
        .def(
            "save",
            [](const model& self, const path& file) { self.save(file.string()); },
            "path"_a,
            without_gil(),
            "Write a parameter file.")
        .def("__str__", &model::name) // what GRC shows on the canvas
        .def("__repr__", [](const model& self) {
            return py::str("<wbp.model {!r}: n={}, k={}, effort={}>")
                .format(self.name(), self.n(), self.k(), self.effort());
        });
}

} // namespace gr::wbp
