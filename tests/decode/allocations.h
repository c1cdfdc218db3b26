// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

namespace qa
{

/// How often any thread asks the C library for memory while `action` runs. Every form of
/// operator new, and so every container, ends up there.
int allocations_in(const std::function<void()>& action);

} // namespace qa
