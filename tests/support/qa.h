// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cppunit/TestAssert.h>

#include <functional>
#include <string>

/// Defines and registers one CppUnit test case. Tests run from the repository's root.
#define QA_TEST(name)                                                                    \
    void name();                                                                         \
    const bool name##_registered = qa::add_test(#name, name);                            \
    void name()

namespace qa
{

bool add_test(const char* name, void (*body)());

/// Ends the test. CTest then reports its whole program as skipped, unless another fails.
[[noreturn]] void skip(const std::string& reason);

/// The path of a file in ../shared. Skips the test where that folder is absent.
std::string shared_file(const std::string& name);

/// A path in a directory that is removed when the program ends.
std::string scratch_file(const std::string& name);

/// The message of the input_error that `action` must throw.
std::string error_of(const std::function<void()>& action);

void assert_contains(const std::string& text, const std::string& part);

/// Runs `body` once for each instruction set that this CPU has.
void on_every_simd_target(const std::function<void()>& body);

} // namespace qa
