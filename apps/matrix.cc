// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/matrix_file.h"
#include "common_options.h"
#include "subcommands.h"
#include "support/files.h"

namespace gr::wbp::app
{

int run_matrix(const arguments& words)
{
    std::string path = "-";
    command_line options("matrix WHAT -o FILE.alist",
                         "Writes the parity-check matrix in alist format.");
    options.option(
        "output-file,o", "FILE", "the alist file (default: standard output)", path);
    what_options what(options);
    if (!options.parse(words))
        return 0;

    const decoder_choice choice = what.only();
    core::check_writable(path);
    core::write_file(path, core::format_alist(choice.load()->code->h()));
    return 0;
}

} // namespace gr::wbp::app
