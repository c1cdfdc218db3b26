// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/catalogue.h"

#include "code/code_file.h"
#include "code/crc.h"
#include "code/elimination.h"
#include "code/modifications.h"
#include "code/names.h"
#include "code/search/matrices.h"
#include "matrix_io/matrix_file.h"
#include "support/error.h"
#include "support/files.h"
#include "support/limits.h"
#include "support/parse.h"
#include "support/recent.h"

#include <unistd.h>

#include <algorithm>
#include <mutex>
#include <tuple>

namespace gr::wbp::core
{
namespace
{

bool path_exists(const std::string& path)
{
    return path == "-" || access(path.c_str(), F_OK) == 0 || errno == EACCES;
}

/// The N of "ocN".
std::optional<int> chosen_rows(const std::string& kind)
{
    return kind.rfind("oc", 0) == 0 ? parse_count(std::string_view(kind).substr(2))
                                    : std::nullopt;
}

/// A CODE as the user writes it: a name or path, and the kind of matrix after a colon.
struct code_spelling {
    std::string base, kind;

    explicit code_spelling(const std::string& written) : base(written)
    {
        const std::size_t colon = written.rfind(':');
        if (colon == std::string::npos ||
            written.find_first_of("/\\.", colon) != std::string::npos ||
            path_exists(written))
            return;
        base = written.substr(0, colon);
        kind = written.substr(colon + 1);
        const std::vector<std::string> kinds = { "std", "rr", "cr", "oc" };
        if (std::count(kinds.begin(), kinds.end(), kind) == 0 && !chosen_rows(kind))
            refuse(written,
                   ": the matrix can be std, rr, cr, oc, or oc and a number of "
                   "rows, but not '",
                   kind,
                   "'",
                   suggestion(kind, kinds));
    }
};

sparse_matrix build_matrix(const code_definition& of, const std::string& kind, int effort)
{
    // A CRC is no part of the matrix, and its bits are no information positions.
    const code same({ of.name,
                      of.h,
                      of.crc_checks.empty() ? of.info_positions : std::vector<int>() });
    if (kind == "std")
        return standard_matrix(same);
    if (kind == "rr")
        return right_regular_matrix(same, effort);
    if (kind == "oc")
        return overcomplete_matrix(same, effort);
    const int rank = int(same.independent_rows().size());
    return cycle_reduced_matrix(same, chosen_rows(kind).value_or(rank), effort);
}

/// GRC builds its objects again after every edit, so the last few searches are kept.
sparse_matrix
remembered_matrix(const code_definition& of, const std::string& kind, int effort)
{
    using request = std::tuple<std::string, int, int, row_list, std::vector<int>>;
    static std::mutex guard;
    static recent<request, sparse_matrix> kept;

    request key{ kind, effort, of.h.columns(), of.h.to_rows(), of.info_positions };
    const std::lock_guard<std::mutex> lock(guard);
    std::optional<sparse_matrix> found = kept.take(key);
    if (!found)
        found = build_matrix(of, kind, effort);
    kept.put(std::move(key), *found, sizeof(int) * (of.h.edges() + found->edges()));
    return *found;
}

std::optional<sparse_matrix> shipped_matrix(const code_definition& of,
                                            const std::string& kind)
{
    const std::string path =
        text(shipped_models_directory(), "/matrices/", of.name, "_", kind, ".alist");
    if (!path_exists(path))
        return {};
    sparse_matrix shipped = parse_matrix(read_file(path), path).h;
    if (!same_code(shipped, of.h))
        refuse(path, " is not a matrix of this code; install gr-wbp again");
    return shipped;
}

code_definition read_code(const std::string& path, const code_options& options)
{
    if (!path_exists(path))
        refuse("'", path, "' is neither a code's name nor a file", suggest_code(path));
    return parse_code(read_file(path), path, options);
}

code_ptr arranged_code(code_definition resized,
                       const std::string& name,
                       const code_options& options)
{
    arrange_code(resized, options);
    if (resized.standard && chooses_matrix(name))
        resized.standard.reset();
    resized.name = name + describe_changes(options);
    return std::make_shared<const code>(std::move(resized));
}

code_ptr with_given_crc(code_ptr inner, const code_options& options)
{
    if (options.crc.empty())
        return inner;
    return std::make_shared<const code>(with_crc(*inner, parse_crc(options.crc)));
}

code_ptr
changed_code(code_definition found, const std::string& name, const code_options& options)
{
    return with_context(name, [&] {
        resize_code(found, options);
        return with_given_crc(arranged_code(std::move(found), name, options), options);
    });
}

void refuse_file_options(const std::string& name, const code_options& options)
{
    if (const char* option = given_file_option(options))
        refuse(
            name, ": the option ", option, " describes a matrix file, and this is none");
}

/// The code named uncoded_N, whose only checks are those of the options' CRC, if any.
std::optional<code_definition> uncoded(const std::string& name,
                                       const code_options& options)
{
    const auto parts = split(name, "_", empty_pieces::keep);
    const auto length =
        parts.size() == 2 && parts[0] == "uncoded" ? parse_count(parts[1]) : std::nullopt;
    if (!length)
        return {};
    if (options.crc.empty())
        return code_definition{ name, sparse_matrix(*length, {}) };
    // These come before the CRC in other codes, and would come after it here.
    if (options.shorten != 0 || !options.shorten_positions.empty() || options.reverse ||
        !options.info_positions.empty())
        refuse("it is a message and its CRC as they are sent, so it cannot be shortened "
               "or reordered");
    return crc_alone(*length, parse_crc(options.crc));
}

code_ptr find_code(const std::string& name_or_file,
                   const code_options& options,
                   int search_effort,
                   bool may_be_file)
{
    if (search_effort < 0 || search_effort > limits::search_effort)
        refuse("the search effort must be from 0 to ",
               limits::search_effort,
               ", not ",
               search_effort);
    const code_spelling spelling(name_or_file);
    std::string kind = spelling.kind;
    auto named =
        with_context(name_or_file, [&] { return uncoded(spelling.base, options); });
    const bool has_crc = named.has_value();
    if (!named)
        named = with_context(name_or_file,
                             [&] { return named_code(spelling.base, kind == "std"); });
    if (!named && !may_be_file)
        return nullptr;
    if (named)
        refuse_file_options(name_or_file, options);
    code_definition found = named ? std::move(*named) : read_code(spelling.base, options);

    return with_context(name_or_file, [&] {
        resize_code(found, options);
        // A standard's own matrix is part of what its name means.
        if (found.standard)
            found.standard->options = options;
        else if (named && kind.empty() && found.h.columns() <= lengths::tiny)
            kind = "cr";
        const bool as_named = named && !resizes(options);
        if (as_named && kind == "std" && has_standard_matrix(found.name))
            kind.clear();
        if (!kind.empty() && found.h.rows() > 0) {
            auto shipped = as_named && search_effort == 0 ? shipped_matrix(found, kind)
                                                          : std::nullopt;
            found.h = shipped
                          ? std::move(*shipped)
                          : remembered_matrix(found, kind, std::max(search_effort, 1));
        }
        const code_ptr arranged = arranged_code(std::move(found), name_or_file, options);
        return has_crc ? arranged : with_given_crc(arranged, options);
    });
}

} // namespace

code_ptr
load_code(const std::string& name_or_file, const code_options& options, int search_effort)
{
    return find_code(name_or_file, options, search_effort, true);
}

code_ptr load_named_code(const std::string& name, const code_options& options)
{
    return find_code(name, options, 0, false);
}

code_ptr
code_of_file(std::string_view bytes, const std::string& name, const code_options& options)
{
    return changed_code(parse_code(bytes, name, options), name, options);
}

code_ptr
code_of_encoder(const encoder_function& encoder, int k, const code_options& options)
{
    const std::string name = "the encoder";
    refuse_file_options(name, options);
    code_definition found = with_context(name, [&] { return probed_code(encoder, k); });
    use_sparse_checks(found);
    note_if_past_the_search(found);
    return changed_code(found, text("encoder_", found.sending().size(), '_', k), options);
}

sparse_matrix recommended_matrix(const code& of)
{
    if (of.traits().is_ldpc())
        return in_quickest_order(of.h());
    return of.h().rows() == 0 || of.h().columns() > lengths::tiny
               ? of.h()
               : remembered_matrix(of.definition(), "cr", 1);
}

bool chooses_matrix(const std::string& name_or_file)
{
    return !code_spelling(name_or_file).kind.empty();
}

std::vector<catalogue_entry> list_matrices()
{
    return {
        { ":std", "standard: systematic, or the monomials of a Reed-Muller code" },
        { ":rr", "right-regular: every row has the same weight" },
        { ":cr", "cycle-reduced: n - k light rows with few 4-cycles" },
        { ":oc", "overcomplete: every check of the least weight" },
        { ":ocN", "overcomplete: N light rows with few 4-cycles, such as :oc100" },
    };
}

} // namespace gr::wbp::core
