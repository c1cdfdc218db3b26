// SPDX-License-Identifier: GPL-3.0-or-later
// Any bytes give either a refusal, or a model that survives a round trip.
#include "model/model_file.h"
#include "support/error.h"

#include <cstdlib>

using namespace gr::wbp::core;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    std::string saved;
    try {
        saved = format_model(
            parse_model({ reinterpret_cast<const char*>(data), size }, "input"));
    } catch (const input_error&) {
        return 0;
    }
    if (format_model(parse_model(saved, "saved")) != saved)
        std::abort();
    return 0;
}
