// SPDX-License-Identifier: GPL-3.0-or-later
#include "commands/subcommands.h"
#include "decode/names.h"
#include "io/console.h"
#include "io/frame_writer.h"
#include "io/soft_reader.h"
#include "options/common_options.h"
#include "options/file_clashes.h"

#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <thread>

namespace gr::wbp::app
{
namespace
{

/// Each frame's report, as a row of CSV.
class report_file
{
public:
    explicit report_file(const std::string& path) : d_file(path)
    {
        d_file.write("frame,status,stage,iterations,corrected_bits,confidence\n");
    }

    void write(const frame_report* reports, std::size_t frames)
    {
        std::string rows;
        for (const auto* report = reports; report != reports + frames; ++report)
            rows += formatted("%" PRIu64 ",%s,%s,%d,%d,%.6g\n",
                              d_frames++,
                              report->ok ? "ok" : "failed",
                              core::name_of(report->decided_by),
                              report->iterations,
                              report->corrected_bits,
                              report->confidence);
        d_file.write(rows);
    }

    void commit() { d_file.commit(); }

private:
    core::atomic_file d_file;
    std::uint64_t d_frames = 0;
};

std::string advice_for(const core::decoder& used, const decoder_choice& choice)
{
    if (choice.model.empty())
        return "; this is plain BP, and --model in place of --code gives the recommended "
               "decoder";
    const core::decoder_options options = used.options();
    const int effort = options.effort.value_or(used.model()->effort);
    if (used.model()->code->traits().is_long)
        return used.model()->code->traits().is_ldpc() ? "; more --iterations may help"
                                                      : "";
    if (effort == 0)
        return "; --effort 2 adds a search that corrects many more, and --min-confidence "
               "rejects the words that it finds in noise";
    return options.min_confidence > 0
               ? "; a lower --min-confidence or a higher --effort accepts more"
               : "; no --effort helps a frame with too many erasures";
}

} // namespace

int run_decode(const arguments& words)
{
    std::string input_path, output_path, report_path;
    std::optional<core::soft_format> input_type;
    float ebn0_db = NAN;
    core::decoder_options form;
    command_line options(
        "decode WHAT -i FILE -o FILE [OPTIONS]",
        "Decodes each n soft values (LLRs), which are positive for bit 1. "
        "NaN is an erasure.");
    options.option("input,i", "FILE", "LLRs; - is standard input", input_path);
    options.handle("input-type", "TYPE", soft_type_help, [&](const std::string& name) {
        input_type = soft_format_named(name);
    });
    options.option(
        "output-file,o",
        "FILE",
        "where the output goes, as one bit a byte or as float32; - is standard output",
        output_path);
    options.option("report",
                   "FILE",
                   "write each frame's status, stage, iterations, corrected bits and "
                   "confidence as CSV",
                   report_path);
    options.option(
        "ebn0",
        "DB",
        "the channel's Eb/N0, for SNR-adaptive models (default: from each frame's LLRs)",
        ebn0_db);
    add_decoder_flags(options, form, false);
    what_options what(options);
    what.add_decoder_options(options);
    if (!options.parse(words))
        return 0;
    options.require("input");
    options.require("output-file");
    decoder_choice choice = what.only();
    check_different("-o and --report", { output_path, report_path });
    protect_input(input_path, { output_path, report_path });
    protect_input(choice.file(), { output_path, report_path });

    core::for_each_decoder_option(form, [&](const auto& option, const auto& value) {
        if (!option.decides)
            option.member(choice.settings) = value;
    });
    const output_kind kind = form.output;
    core::decoder decoder(choice.load(), choice.settings);
    const std::size_t n = decoder.model()->code->n();
    const std::size_t size = decoder.output_size();

    soft_reader input(input_path, n, input_type, form.positive_is_one);
    catch_interrupts();
    frame_writer output(output_path, size);
    std::optional<report_file> report;
    if (!report_path.empty())
        report.emplace(report_path);

    const int cores = std::max(1, int(std::thread::hardware_concurrency()));
    const std::size_t batch =
        input.batch_frames() * (form.threads ? std::min(form.threads, cores) : cores);
    const std::vector<float> snrs(batch, ebn0_db);
    std::vector<float> llrs(batch * n);
    std::vector<std::uint8_t> bits(kind == output_kind::llr ? 0 : batch * size);
    std::vector<float> soft(batch * size - bits.size());
    std::vector<frame_report> reports(batch);
    std::uint64_t all_frames = 0, failed = 0;
    while (const std::size_t frames = input.read(llrs.data(), batch)) {
        const auto decode_into = [&](auto& items) {
            const core::span decoded(items.data(), frames * size);
            const bool is_whole = decoder.decode_while(
                { llrs.data(), frames * n }, snrs, decoded, reports, [] {
                    return !interrupted();
                });
            if (is_whole)
                output.write(decoded, input.is_text());
            return is_whole;
        };
        if (!(kind == output_kind::llr ? decode_into(soft) : decode_into(bits)))
            break;
        if (report)
            report->write(reports.data(), frames);
        all_frames += frames;
        failed += std::count_if(
            &reports[0], &reports[0] + frames, [](auto& each) { return !each.ok; });
    }
    if (interrupted())
        return exit_interrupted;
    output.commit();
    if (report)
        report->commit();
    if (failed > 0)
        warn(core::text(failed,
                        " of ",
                        all_frames,
                        " frames failed, and are written as best guesses",
                        advice_for(decoder, choice)));
    input.check_complete();
    return 0;
}

} // namespace gr::wbp::app
