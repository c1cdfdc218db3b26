// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <string_view>

namespace gr::wbp::core
{

/// The whole file. Refuses one above limits::file_bytes.
std::string read_file(const std::string& path);

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32 with any mark and line ends.
std::string normalise_text(std::string_view bytes, const std::string& source);

/// Output that replaces `path` only on commit(), so a failure never harms an existing
/// file. "-" (standard output), pipes and devices are written directly.
class atomic_file
{
public:
    explicit atomic_file(const std::string& path);
    ~atomic_file();
    atomic_file(const atomic_file&) = delete;
    atomic_file& operator=(const atomic_file&) = delete;

    void write(std::string_view bytes);
    void commit();

private:
    std::string d_path, d_target, d_temporary;
    int d_descriptor = -1;
};

void write_file(const std::string& path, std::string_view bytes);

/// Refuses now a path that write_file() would refuse after a long run.
void check_writable(const std::string& path);

/// Where this library was loaded from.
std::string library_directory();

/// The folder of shipped models, found from library_directory().
std::string shipped_models_directory();

} // namespace gr::wbp::core
