// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/files.h"

#include "support/error.h"
#include "support/limits.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

namespace gr::wbp::core
{
namespace
{

namespace fs = std::filesystem;

[[noreturn]] void refuse_file(const char* action, const std::string& path, int error)
{
    refuse("cannot ", action, " '", path, "': ", std::generic_category().message(error));
}

/// Pipes and devices cannot be replaced by renaming.
bool is_stream(const std::string& path)
{
    std::error_code absent;
    return path == "-" || fs::is_other(path, absent);
}

/// Renaming onto a link would replace the link and not the file that it names.
fs::path follow_links(const std::string& path)
{
    constexpr int longest_chain = 40;
    fs::path target = path;
    std::error_code error;
    for (int hops = 0; fs::is_symlink(target, error); ++hops) {
        if (hops == longest_chain)
            refuse_file("write", path, ELOOP);
        target = target.parent_path() / fs::read_symlink(target, error);
    }
    return target;
}

} // namespace

std::string read_file(const std::string& path)
{
    const bool piped = path == "-";
    int descriptor = piped ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        refuse_file("read", path, errno);
    const std::unique_ptr<int, void (*)(int*)> closer(&descriptor,
                                                      [](int* open) { close(*open); });
    const auto check_size = [&](std::size_t size) {
        if (size > limits::file_bytes)
            refuse(path, ": larger than the limit of ", limits::file_bytes >> 20, " MiB");
    };

    std::string bytes;
    struct stat status = {};
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        check_size(status.st_size);
        bytes.reserve(status.st_size);
    }
    char block[1 << 16];
    while (const ssize_t count = read(descriptor, block, sizeof block)) {
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0)
            refuse_file("read", path, errno);
        check_size(bytes.size() + count);
        bytes.append(block, count);
    }
    return bytes;
}

atomic_file::atomic_file(const std::string& path) : d_path(path)
{
    if (is_stream(path)) {
        d_descriptor =
            path == "-" ? dup(STDOUT_FILENO) : open(path.c_str(), O_WRONLY | O_CLOEXEC);
        if (d_descriptor < 0)
            refuse_file("write", path, errno);
        return;
    }

    const fs::path target = follow_links(path);
    d_target = target;
    struct stat old = {};
    const bool exists = stat(d_target.c_str(), &old) == 0;
    if (path.empty() || (!exists && errno != ENOENT))
        refuse_file("write", path, errno);
    if (exists && S_ISDIR(old.st_mode))
        refuse_file("write", path, EISDIR);
    if (exists && access(d_target.c_str(), W_OK) != 0)
        refuse_file("write", path, errno);

    static std::atomic<unsigned> serial;
    do {
        d_temporary =
            target.parent_path() / text(".wbp-", getpid(), "-", serial++, ".tmp");
        d_descriptor =
            open(d_temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (d_descriptor < 0 && errno == EEXIST);
    if (d_descriptor < 0)
        refuse_file("write", path, errno);
    if (exists)
        fchmod(d_descriptor, old.st_mode & 0777);
}

atomic_file::~atomic_file()
{
    if (d_descriptor >= 0)
        close(d_descriptor);
    if (!d_temporary.empty())
        unlink(d_temporary.c_str());
}

void atomic_file::write(std::string_view bytes)
{
    while (!bytes.empty()) {
        const ssize_t count = ::write(d_descriptor, bytes.data(), bytes.size());
        if (count >= 0)
            bytes.remove_prefix(count);
        else if (errno != EINTR)
            refuse_file("write", d_path, errno);
    }
}

void atomic_file::commit()
{
    // Some file systems report a full disk only when the data is flushed.
    const bool replacing = !d_temporary.empty();
    if ((replacing && fsync(d_descriptor) != 0 && errno != EINVAL) ||
        close(std::exchange(d_descriptor, -1)) != 0 ||
        (replacing && rename(d_temporary.c_str(), d_target.c_str()) != 0))
        refuse_file("write", d_path, errno);
    d_temporary.clear();
}

void write_file(const std::string& path, std::string_view bytes)
{
    atomic_file file(path);
    file.write(bytes);
    file.commit();
}

void check_writable(const std::string& path)
{
    if (!is_stream(path))
        atomic_file(path).write(std::string(4096, ' ')); // a full disk takes empty files
    else if (path != "-" && access(path.c_str(), W_OK) != 0) // opening a pipe would wait
        refuse_file("write", path, errno);
}

std::string library_directory()
{
    static const std::string directory = [] {
        Dl_info library = {};
        dladdr(reinterpret_cast<void*>(&refuse_file), &library);
        std::error_code ignored;
        return fs::canonical(library.dli_fname, ignored).parent_path();
    }();
    return directory;
}

std::string shipped_models_directory()
{
    return (fs::path(library_directory()) / WBP_DATA_FROM_LIBRARY / "models")
        .lexically_normal();
}

} // namespace gr::wbp::core
