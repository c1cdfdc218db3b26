// SPDX-License-Identifier: GPL-3.0-or-later
// Any bytes give either a refusal that names the file, or results that survive being
// written and read again, as a resumed simulation does.
#include "input_file.h"
#include "sim/results.h"
#include "support/error.h"

using namespace gr::wbp::core;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    const std::string path = input_file({ reinterpret_cast<const char*>(data), size });
    sim_results results;
    try {
        results = load_results(path);
    } catch (const input_error& error) {
        if (std::string_view(error.what()).substr(0, path.size()) != path)
            std::abort();
        return 0;
    }
    const std::string saved = results_as_json(results);
    if (results_as_json(load_results(input_file(saved))) != saved)
        std::abort();
    return 0;
}
