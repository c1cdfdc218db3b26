// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa.h"
#include "trial.h"

#include <atomic>
#include <cstdlib>

namespace
{
std::atomic<int> allocations{ 0 };
}

[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t&) noexcept
{
    ++allocations;
    return std::malloc(size);
}

[[gnu::noinline]] void* operator new(std::size_t size)
{
    if (void* memory = operator new(size, std::nothrow))
        return memory;
    throw std::bad_alloc();
}

[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept
{
    std::free(memory);
}

namespace qa
{
namespace
{

QA_TEST(decoding_allocates_nothing)
{
    const auto decoded = load_code("bch_31_16");
    const trial sent(*decoded, 200, 2);
    std::vector<float> soft(sent.llr.size());
    std::vector<frame_report> reports(sent.frames);
    decoder_options options;
    options.output = output_kind::llr;
    options.threads = 2;
    for (const model& used : assorted_models(decoded)) {
        const int at_first = allocations;
        decoder tested(std::make_shared<model>(with_effort(used, 2)), options);
        const int before = allocations;
        for (const int frames : { 1, sent.frames })
            tested.decode(sent.llr.data(), frames, nullptr, soft.data(), reports.data());
        const int after = allocations;
        CPPUNIT_ASSERT(before > at_first);
        CPPUNIT_ASSERT_EQUAL(before, after);
    }
}

} // namespace
} // namespace qa
