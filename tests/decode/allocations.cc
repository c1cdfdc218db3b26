// SPDX-License-Identifier: GPL-3.0-or-later
#include "allocations.h"
#include "qa.h"

#include <dlfcn.h>
#include <sys/mman.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>

namespace
{
std::atomic<int> allocation_count{ 0 };
}

extern "C" {

#if defined(QA_ADDRESS_SANITIZER)

// The sanitizer has replaced the allocator, and calls this.
void __sanitizer_malloc_hook(void* /*memory*/, std::size_t /*size*/)
{
    ++allocation_count;
}

#elif defined(__GLIBC__)

// A program's own definitions replace glibc's, for its libraries too. The originals have
// these other names.
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void* __libc_valloc(std::size_t);
void* __libc_pvalloc(std::size_t);

static void* counted(void* memory)
{
    ++allocation_count;
    return memory;
}

void* malloc(std::size_t size) noexcept { return counted(__libc_malloc(size)); }
void* valloc(std::size_t size) noexcept { return counted(__libc_valloc(size)); }
void* pvalloc(std::size_t size) noexcept { return counted(__libc_pvalloc(size)); }

void* calloc(std::size_t count, std::size_t size) noexcept
{
    return counted(__libc_calloc(count, size));
}

void* realloc(void* old, std::size_t size) noexcept
{
    return counted(__libc_realloc(old, size));
}

void* memalign(std::size_t alignment, std::size_t size) noexcept
{
    return counted(__libc_memalign(alignment, size));
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept
{
    return memalign(alignment, size);
}

int posix_memalign(void** memory, std::size_t alignment, std::size_t size) noexcept
{
    *memory = memalign(alignment, size);
    return *memory != nullptr ? 0 : ENOMEM;
}

void* mmap(
    void* at, std::size_t size, int access, int flags, int file, off_t offset) noexcept
{
    static const auto next = reinterpret_cast<decltype(&mmap)>(dlsym(RTLD_NEXT, "mmap"));
    return counted(next(at, size, access, flags, file, offset));
}

#endif

} // extern "C"

int qa::allocations_in(const std::function<void()>& action)
{
#if !defined(QA_ADDRESS_SANITIZER) && !defined(__GLIBC__)
    skip("allocations cannot be counted with this C library");
#endif
    const int before = allocation_count;
    action();
    return allocation_count - before;
}
