// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/decoder.h"
#include "options/command_line.h"

namespace gr::wbp::app
{

/// The help for --code.
extern const char* const code_help;

void add_code_options(command_line& options, code_options& target);

/// The decoder's options that change what it decides, or else the others.
void add_decoder_flags(command_line& options,
                       core::decoder_options& target,
                       bool deciding);

/// A code or model that the command line names, with the settings that go with it.
struct decoder_choice {
    std::string code, model; ///< one is empty
    code_options changes;
    core::decoder_options settings;
    std::string schedule; ///< replaces the model's, unless empty
    std::string label;    ///< as the user gave it, if at all

    /// The label, or else what was typed.
    std::string title() const;

    /// The file that it is read from, or nothing if it could be a name.
    std::string file() const;

    /// `search_effort` is load_code()'s.
    core::model_ptr load(int search_effort = 0) const;
};

/// WHAT: --code or --model, and the code options. An option belongs to the WHAT before
/// it; options ahead of the first belong to all.
class what_options
{
public:
    explicit what_options(command_line& options);
    what_options(const what_options&) = delete;
    what_options& operator=(const what_options&) = delete;

    /// Adds a section for the settings that change what a decoder decides.
    void add_decoder_options(command_line& options);

    /// Where an option that belongs to one WHAT must store its value.
    decoder_choice& current() { return d_current; }

    /// These refuse a command line with no WHAT; only() refuses several too.
    std::vector<decoder_choice> all() const;
    decoder_choice only() const;

private:
    void start_next();

    std::optional<decoder_choice> d_shared;
    std::vector<decoder_choice> d_earlier;
    decoder_choice d_current;
};

} // namespace gr::wbp::app
