// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/code_file.h"
#include "support/error.h"
#include "support/files.h"
#include "words.h"

#include <filesystem>
#include <system_error>

namespace qa
{

inline std::vector<std::string> files_in(const std::string& folder,
                                         const std::string& prefix)
{
    std::vector<std::string> paths;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(folder, absent))
        if (entry.path().filename().string().rfind(prefix, 0) == 0)
            paths.push_back(entry.path());
    return paths;
}

inline row_list rows_in(std::string_view content)
{
    return parse_code(content, "f").h.to_rows();
}

/// A line for each list, with `base` added to each number.
inline std::string
lines_of(const row_list& lists, int base = 0, const char* divider = " ")
{
    std::string lines;
    for (const auto& list : lists) {
        for (std::size_t i = 0; i < list.size(); ++i)
            lines += text(i == 0 ? "" : divider, list[i] + base);
        lines += '\n';
    }
    return lines;
}

/// The error, or "" if the file gives `expected`, or its first rows where
/// `rows_may_be_lost`.
inline std::string
read_or_refuse(std::string_view bytes, const row_list& expected, bool rows_may_be_lost)
{
    try {
        row_list rows = rows_in(bytes);
        if (rows_may_be_lost)
            rows.insert(rows.end(), expected.begin() + rows.size(), expected.end());
        return rows == expected ? "" : "misread";
    } catch (const input_error& error) {
        return error.what();
    }
}

inline void assert_no_truncation_is_misread(const std::string& path)
{
    const std::string bytes = read_file(path);
    const row_list whole = rows_in(bytes);
    const auto has = [&](const char* part) {
        return path.find(part) != std::string::npos;
    };
    // A bare table does not say how many rows it has.
    const bool bare = has(".csv") || has("packed") || has("savetxt");
    const std::size_t step = has(".mat") ? bytes.size() / 7 : 1; // each starts a program
    for (std::size_t size = (bytes.size() - 1) % step; size < bytes.size();
         size += step) {
        if (has("matlab_print") && size < bytes.find("Columns 14") + 1)
            continue; // nor does a printed one say how many parts
        const std::string error = read_or_refuse(bytes.substr(0, size), whole, bare);
        const bool textual = !has(".mat") && !has(".np") && !has(".pchk") &&
                             !has("utf16") && !has("octave");
        CPPUNIT_ASSERT_MESSAGE(text(path, " cut at ", size, ": ", error),
                               error.empty() ||
                                   error.rfind(textual ? "f: line " : "f: ", 0) == 0);
    }
}

} // namespace qa
