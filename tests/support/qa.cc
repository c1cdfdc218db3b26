// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa.h"

#include "support/error.h"

#include <cppunit/TestCase.h>
#include <cppunit/ui/text/TestRunner.h>
#include <hwy/targets.h>
#include <unistd.h>

#include <filesystem>
#include <iostream>
#include <system_error>

namespace
{

struct skipped_test {
    std::string reason;
};

bool any_skipped = false;

class function_test : public CppUnit::TestCase
{
public:
    function_test(const char* name, void (*body)()) : TestCase(name), d_body(body) {}

    void runTest() override
    {
        try {
            d_body();
        } catch (const skipped_test& skipped) {
            std::cout << "SKIPPED " << getName() << ": " << skipped.reason << '\n';
            any_skipped = true;
        }
    }

private:
    void (*d_body)();
};

CppUnit::TextUi::TestRunner& runner()
{
    static CppUnit::TextUi::TestRunner instance;
    return instance;
}

std::filesystem::path scratch_directory()
{
    return std::filesystem::temp_directory_path() /
           ("wbp-qa-" + std::to_string(getpid()));
}

} // namespace

namespace qa
{

bool add_test(const char* name, void (*body)())
{
    runner().addTest(new function_test(name, body));
    return true;
}

void skip(const std::string& reason) { throw skipped_test{ reason }; }

std::string shared_file(const std::string& name)
{
    if (!std::filesystem::exists("../shared"))
        skip("../shared is absent");
    return "../shared/" + name;
}

std::string scratch_file(const std::string& name)
{
    std::filesystem::create_directories(scratch_directory());
    return scratch_directory() / name;
}

std::string error_of(const std::function<void()>& action)
{
    try {
        action();
    } catch (const gr::wbp::core::input_error& error) {
        return error.what();
    }
    CPPUNIT_FAIL("expected an input_error");
    return "";
}

void assert_contains(const std::string& text, const std::string& part)
{
    CPPUNIT_ASSERT_MESSAGE("'" + part + "' is not in: " + text,
                           text.find(part) != std::string::npos);
}

void on_every_simd_target(const std::function<void()>& body)
{
    struct restore_targets {
        ~restore_targets() { hwy::SetSupportedTargetsForTest(0); }
    } restore;
    // The build's baseline always runs, whatever Highway detects.
    auto targets = (hwy::SupportedTargets() | HWY_STATIC_TARGET) & HWY_TARGETS;
    for (; targets != 0; targets &= targets - 1) {
        const auto target = targets & -targets;
        hwy::SetSupportedTargetsForTest(target);
        try {
            body();
        } catch (...) {
            std::cout << "failed on " << hwy::TargetName(target) << '\n';
            throw;
        }
    }
}

} // namespace qa

/// Runs every test, or the one named.
int main(int argc, char** argv)
{
    const bool passed = runner().run(argc > 1 ? argv[1] : "");
    std::error_code ignored;
    std::filesystem::remove_all(scratch_directory(), ignored);
    constexpr int skipped_status = 77; // as tests/CMakeLists.txt tells CTest
    return !passed ? 1 : any_skipped ? skipped_status : 0;
}
