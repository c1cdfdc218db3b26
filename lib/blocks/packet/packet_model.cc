// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/packet/packet_model.h"

#include "blocks/common/keys.h"
#include "model/model.h"
#include "support/error.h"
#include "support/recent.h"

#include <filesystem>
#include <mutex>
#include <utility>

namespace gr::wbp
{

std::optional<model> model_named_in(const pmt::pmt_t& metadata)
{
    namespace fs = std::filesystem;
    const pmt::pmt_t value = pmt::dict_ref(metadata, keys::model, pmt::PMT_NIL);
    if (pmt::is_null(value))
        return {};
    if (!pmt::is_symbol(value))
        core::refuse("its 'model' is not a model's name or path");
    const std::string name = pmt::symbol_to_string(value);

    using version = std::pair<pmt::pmt_t, fs::file_time_type>;
    static std::mutex guard;
    static core::recent<version, model> named;
    std::error_code no_file;
    const version key(value, fs::last_write_time(name, no_file));
    std::unique_lock lock(guard);
    std::optional<model> found = named.take(key);
    if (!found) {
        lock.unlock();
        // Reading a pipe or a device could stall the block for ever.
        const std::string path = name.substr(0, name.rfind(':'));
        if (path == "-" || fs::is_other(name, no_file) || fs::is_other(path, no_file))
            core::refuse("its model '", name, "' is not an ordinary file");
        found.emplace(name);
        lock.lock();
    }
    named.put(key, *found, found->core()->code->bytes());
    return found;
}

} // namespace gr::wbp
