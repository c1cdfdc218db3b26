// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#if defined(__SANITIZE_ADDRESS__)
#define QA_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define QA_ADDRESS_SANITIZER
#endif
#endif

namespace qa
{

/// How often any thread asks the C library for memory while `action` runs. Every form of
/// operator new, and so every container, ends up there. Skips the test where neither
/// glibc nor AddressSanitizer is there to tell.
int allocations_in(const std::function<void()>& action);

} // namespace qa
