// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa.h"
#include "support/files.h"
#include "support/limits.h"

#include <sys/resource.h>

#include <csignal>
#include <filesystem>
#include <iterator>

using namespace gr::wbp::core;
using namespace qa;
using namespace std::string_literals;

QA_TEST(text_is_normalised_from_every_encoding)
{
    for (const auto& bytes : { "a\r\n\xC3\xA9\r"s,
                               "\xEF\xBB\xBF"
                               "a\n\xC3\xA9\n"s,
                               "\xFF\xFE"
                               "a\0\n\0\xE9\0\r\0"s,
                               "\0a\0\n\0\xE9\0\n"s,
                               "\xFF\xFE\0\0a\0\0\0\n\0\0\0\xE9\0\0\0\n\0\0\0"s })
        CPPUNIT_ASSERT_EQUAL("a\n\xC3\xA9\n"s, normalise_text(bytes, "f"));
    CPPUNIT_ASSERT_EQUAL("\U0001F4E1"s, normalise_text("\xFE\xFF\xD8\x3D\xDC\xE1", "f"));
    assert_contains(error_of([] {
                        normalise_text("\xFF\xFE"
                                       "a",
                                       "f");
                    }),
                    "f: ends in the middle");
    assert_contains(error_of([] { normalise_text("abc\0"s, "f"); }), "binary");
}

QA_TEST(a_failed_write_keeps_the_old_file)
{
    const std::string folder = scratch_file("kept"), path = folder + "/old";
    std::filesystem::create_directory(folder);
    write_file(path, "old");
    atomic_file(path).write("never committed");

    // A cap on file size fails a write part of the way through, as a full disk does.
    rlimit before = {};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit capped = { 100, before.rlim_max };
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &capped);
    const std::string error = error_of([&] { write_file(path, std::string(1000, 'x')); });
    const std::string early = error_of([&] { check_writable(path); });
    setrlimit(RLIMIT_FSIZE, &before);
    std::signal(SIGXFSZ, handler);

    assert_contains(error, "cannot write '" + path);
    assert_contains(early, "cannot write '" + path);
    CPPUNIT_ASSERT_EQUAL("old"s, read_file(path));
    CPPUNIT_ASSERT_EQUAL(std::ptrdiff_t{ 1 },
                         std::distance(std::filesystem::directory_iterator(folder), {}));
}

QA_TEST(writing_through_a_link_keeps_the_link_and_the_mode)
{
    const std::string target = scratch_file("target"), link = scratch_file("link");
    const auto mode = std::filesystem::perms(0640);
    write_file(target, "old");
    std::filesystem::permissions(target, mode);
    std::filesystem::create_symlink("target", link);
    write_file(link, "new");
    CPPUNIT_ASSERT_EQUAL("new"s, read_file(target));
    CPPUNIT_ASSERT(std::filesystem::is_symlink(link));
    CPPUNIT_ASSERT(std::filesystem::status(target).permissions() == mode);
}

QA_TEST(unusable_paths_are_refused)
{
    assert_contains(error_of([] { write_file("/dev/full", "x"); }), "No space left");
    assert_contains(error_of([] { check_writable(scratch_file("no/folder")); }),
                    "No such file");
    assert_contains(error_of([] { check_writable("tests"); }), "directory");
    assert_contains(error_of([] { read_file("tests"); }), "directory");

    const std::string huge = scratch_file("huge");
    write_file(huge, "");
    std::filesystem::resize_file(huge, limits::file_bytes + 1);
    assert_contains(error_of([&] { read_file(huge); }), "limit");
}
