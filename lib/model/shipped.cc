// SPDX-License-Identifier: GPL-3.0-or-later
#include "model/shipped.h"

#include "code/catalogue.h"
#include "code/names.h"
#include "code/options.h"
#include "model/model_file.h"
#include "model/recommended.h"
#include "support/files.h"

#include <algorithm>
#include <filesystem>

namespace gr::wbp::core
{
namespace
{

namespace fs = std::filesystem;

bool is_shipped(const std::string& name)
{
    const std::vector<std::string> names = shipped_model_names();
    return std::binary_search(names.begin(), names.end(), name);
}

/// Or something that may be one, so that reading it names the cause.
bool is_file(const std::string& path)
{
    std::error_code failure;
    const fs::file_type type = fs::status(path, failure).type();
    return type != fs::file_type::not_found && type != fs::file_type::directory;
}

model model_of_file(const std::string& path, const code_options& options)
{
    const std::string bytes = read_file(path);
    if (!looks_like_model(bytes, path))
        return recommended_model(code_of_file(bytes, path, options), matrix_origin::file);
    if (changes_anything(options))
        throw misplaced_options(path);
    return parse_model(bytes, path);
}

model model_of_name(const std::string& name, const code_options& options)
{
    const bool keeps_matrix = chooses_matrix(name);
    const bool names_file = keeps_matrix && is_file(name.substr(0, name.rfind(':')));
    const code_ptr named =
        names_file ? load_code(name, options) : load_named_code(name, options);
    if (named) {
        const std::string base = name.substr(0, name.find_first_of(":,"));
        return recommended_model(named,
                                 keeps_matrix ? matrix_origin::chosen
                                              : matrix_origin::name,
                                 is_shipped(base) ? base : "");
    }
    if (is_shipped(name))
        throw misplaced_options(name);
    if (fs::is_directory(name))
        refuse("'", name, "' is a folder, and no model or code has that name");
    const std::string advice = suggestion(name, shipped_model_names());
    refuse("'",
           name,
           "' is neither a shipped model nor a file nor a code's name",
           advice.empty() ? suggest_code(name) : advice);
}

} // namespace

model_ptr load_model(const std::string& name_or_file, const code_options& options)
{
    const bool shipped = is_shipped(name_or_file);
    return std::make_shared<model>(shipped && !changes_anything(options)
                                       ? model_of_file(shipped_file(name_or_file), {})
                                   : !shipped && is_file(name_or_file)
                                       ? model_of_file(name_or_file, options)
                                       : model_of_name(name_or_file, options));
}

model_ptr
model_of_encoder(const encoder_function& encoder, int k, const code_options& options)
{
    const code_ptr probed = code_of_encoder(encoder, k, options);
    return std::make_shared<model>(recommended_model(probed, matrix_origin::name));
}

std::string shipped_file(const std::string& name)
{
    return shipped_models_directory() + "/" + name + ".json";
}

std::vector<std::string> shipped_model_names()
{
    std::vector<std::string> names;
    std::error_code absent;
    for (const auto& file : fs::directory_iterator(shipped_models_directory(), absent))
        if (file.path().extension() == ".json")
            names.push_back(file.path().stem());
    std::sort(names.begin(), names.end());
    return names;
}

} // namespace gr::wbp::core
