// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "bindings.h"
#include "code/options.h"
#include "code_argument.h"
#include "decode/names.h"
#include "model/shipped.h"

#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/wbp/model.h>
#include <gnuradio/wbp/snr_source.h>

#include <filesystem>
#include <optional>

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

model probed(const py::object& encoder, setting k, const code_options& options)
{
    if (py::isinstance<fec::generic_encoder>(encoder))
        return model::from_encoder(
            encoder.cast<fec::generic_encoder::sptr>(), k.value_or(0), options);
    if (PyCallable_Check(encoder.ptr()) == 0)
        throw py::type_error(
            "an encoder is one object of the FEC API or a function, not " +
            py::repr(encoder).cast<std::string>());
    if (!k)
        throw py::value_error("a function needs k, the number of bits that it takes");
    const auto word_of = [&](const std::vector<std::uint8_t>& message) {
        const py::array_t<std::uint8_t> given(py::ssize_t(message.size()),
                                              message.data());
        // Sums and shifts of bytes would overflow.
        const auto word =
            bits_in(encoder(given.attr("astype")("int64")), "the encoder's output");
        return std::vector<std::uint8_t>(word.data(), word.data() + word.size());
    };
    return model::from_encoder(word_of, *k, options);
}

template <class Enum, std::size_t Count>
void add_values(py::enum_<Enum> bound, const std::array<core::enumerator, Count>& values)
{
    for (std::size_t i = 0; i < Count; ++i)
        bound.value(values[i].name, static_cast<Enum>(i), values[i].meaning);
}

void bind_enums(py::module& module)
{
    add_values<output_kind>(
        { module, "output_kind", "What a decoder gives for each frame." },
        core::all_output_kinds);
    add_values<stage>({ module, "stage", "The step that produced a frame's codeword." },
                      core::all_stages);
    py::enum_<snr_source>(module, "snr_source", "Where a block learns the SNR.")
        .value("fixed", snr_source::fixed, "its setting")
        .value("tags", snr_source::tags, "tags or PDU metadata")
        .value("blind", snr_source::blind, "its own estimate");
}

template <class... Value>
void bind_code_options(py::module& module, const core::code_option<Value>&... each)
{
    const auto make = [each...](const Value&... value) {
        code_options made;
        ((made.*each.member = value), ...);
        return made;
    };
    const code_options defaults;
    const std::string help =
        (("\n" + keyword_of(each.name) + ": " + each.help + ".") + ...);
    py::class_<code_options>(module, "code_options", R"(
How to read a matrix file, and how the code on the air differs from the one named.
The changes apply in the order of the arguments.)")
        .def(py::init(make),
             py::kw_only(),
             py::arg_v(keyword_of(each.name).c_str(), defaults.*each.member)...,
             help.c_str());
}

} // namespace

void bind_model(py::module& module)
{
    bind_enums(module);
    std::apply([&](const auto&... each) { bind_code_options(module, each...); },
               core::all_code_options);

    using std::filesystem::path;
    py::class_<model>(module, "model", R"(
A code, a decoder structure and its weights: the one thing that a block is given.
It never changes, so any number of blocks can share one. Bad input raises ValueError.)")
        .def(py::init([](const path& name,
                         setting effort,
                         setting iterations,
                         const std::optional<code_options>& options) {
                 const core::model_ptr loaded =
                     core::load_model(name.string(), options.value_or(code_options()));
                 for (const std::string& warning : loaded->code->definition().warnings)
                     warn_in_python(warning);
                 return adjusted(model(loaded), effort, iterations);
             }),
             "name_or_file"_a,
             "effort"_a = py::none(),
             "iterations"_a = py::none(),
             "options"_a = py::none(),
             "The recommended decoder for a code's name or a matrix file, a shipped "
             "model, or a parameter "
             "file. effort and iterations replace its own, and options change the "
             "code of a name or a matrix file.")
        .def_static(
            "from_code",
            [](const py::object& code,
               const std::optional<code_options>& options,
               setting effort,
               setting iterations) {
                const model plain(std::make_shared<const core::model>(
                    core::plain_bp(code_argument(code, options).code)));
                return adjusted(plain, effort, iterations);
            },
            "name_or_file"_a,
            "options"_a = py::none(),
            "effort"_a = py::none(),
            "iterations"_a = py::none(),
            "Plain belief propagation for a named code, a matrix file, or a NumPy or "
            "SciPy matrix: by default 5 iterations, and an effort of 0.")
        .def_static(
            "from_encoder",
            [](const py::object& encoder,
               setting k,
               const std::optional<code_options>& options,
               setting effort,
               setting iterations) {
                return adjusted(probed(encoder, k, options.value_or(code_options())),
                                effort,
                                iterations);
            },
            "encoder"_a,
            "k"_a = py::none(),
            "options"_a = py::none(),
            "effort"_a = py::none(),
            "iterations"_a = py::none(),
            "The recommended decoder for the words of an encoder of the FEC API, or of a "
            "function from a NumPy array of k bits to n bits. It must be linear but for "
            "a fixed mask, and keep no state between frames.")
        .def_static("shipped_names", &model::shipped_names, "The shipped models' names.")
        .def_property_readonly("name", &model::name, "The model's name.")
        .def_property_readonly("n", &model::n, "Sent bits in a frame.")
        .def_property_readonly("k", &model::k, "Message bits in a frame.")
        .def_property_readonly("rate", &model::rate, "k / n.")
        .def_property_readonly("info_positions",
                               &model::info_positions,
                               "The columns of H that carry the message, from 0.")
        .def_property_readonly(
            "iterations",
            &model::iterations,
            "Of belief propagation; with RRD, in each stage. 0 skips it.")
        .def_property_readonly("effort",
                               &model::effort,
                               "How hard the decoder searches where belief propagation "
                               "fails: 0 (not at all) to 5.")
        .def("with_iterations",
             &model::with_iterations,
             "iterations"_a,
             "A copy with another number of iterations; 0 skips belief propagation.")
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
