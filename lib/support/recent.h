// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <list>
#include <optional>
#include <utility>

namespace gr::wbp::core
{

/// Keeps the things that were last used, within a bound on their number and their memory.
/// A thing is out of it while in use. It does no locking.
template <class Key, class Value>
class recent
{
public:
    static constexpr std::size_t most_things = 128, most_bytes = std::size_t{ 256 } << 20;

    std::optional<Value> take(const Key& key)
    {
        for (auto each = d_entries.begin(); each != d_entries.end(); ++each)
            if (each->key == key) {
                Value found = std::move(each->value);
                d_bytes -= each->bytes;
                d_entries.erase(each);
                return found;
            }
        return {};
    }

    /// The newest stays, however large.
    void put(Key key, Value value, std::size_t bytes)
    {
        d_entries.push_front({ std::move(key), std::move(value), bytes });
        d_bytes += bytes;
        while (d_entries.size() > 1 &&
               (d_entries.size() > most_things || d_bytes > most_bytes)) {
            d_bytes -= d_entries.back().bytes;
            d_entries.pop_back();
        }
    }

private:
    struct entry {
        Key key;
        Value value;
        std::size_t bytes;
    };

    std::list<entry> d_entries; ///< the newest first
    std::size_t d_bytes = 0;
};

} // namespace gr::wbp::core
