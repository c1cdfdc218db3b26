// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/ft8_lines.h"

#include "io/console.h"
#include "support/parse.h"

#include <cmath>
#include <filesystem>
#include <regex>

namespace gr::wbp::app
{
namespace
{

/// From HHMMSS.
std::optional<int> seconds_of(std::string_view digits)
{
    const int number = digits.size() == 6 ? core::parse_count(digits).value_or(-1) : -1;
    const int hours = number / 10000, minutes = number / 100 % 100,
              seconds = number % 100;
    if (number < 0 || hours >= 24 || minutes >= 60 || seconds >= 60)
        return {};
    return 3600 * hours + 60 * minutes + seconds;
}

} // namespace

std::optional<int> time_in_name(const std::string& path)
{
    // Ten digits in a row are more often a frequency, or the seconds since 1970.
    static const std::regex date_and_time(
        R"((?:^|\D)(?!\d{10}(?:\D|$)))"
        R"((?:19|20)?\d\d[-_.]?(?:0[1-9]|1[0-2])[-_.]?(?:0[1-9]|[12]\d|3[01])[-_ T]?)"
        R"(([01]\d|2[0-3])([-_.:]?)([0-5]\d)(?:\2([0-5]\d))?(?!\d))");
    const std::string stem = std::filesystem::path(path).stem().string();
    std::optional<int> time;
    std::string_view rest = stem;
    if (std::smatch found; std::regex_search(stem, found, date_and_time)) {
        time = seconds_of(found.str(1) + found.str(3) +
                          (found[4].matched ? found.str(4) : "00"));
        rest.remove_prefix(found.position(1));
    }
    // A date may look like a time, but comes before it.
    for (const std::string_view word : core::split(rest, "_-TZz "))
        if (const std::optional<int> named = seconds_of(word))
            time = named;
    return time;
}

std::string clock_text(double seconds)
{
    const long whole = long(std::floor(seconds - 86400 * std::floor(seconds / 86400)));
    return formatted("%02ld%02ld%02ld", whole / 3600, whole / 60 % 60, whole % 60);
}

double rounded(double value, double steps)
{
    return std::round(value * steps) / steps + 0.0;
}

std::string line_of(const core::ft8::protocol& mode,
                    double slot_time,
                    const core::ft8::reception& heard)
{
    return formatted("%s%4ld%5.1f %4ld %c  %s",
                     clock_text(slot_time).c_str(),
                     std::lround(heard.snr_db),
                     rounded(heard.time_offset, 10),
                     std::lround(heard.hz),
                     mode.mark,
                     heard.text.c_str());
}

} // namespace gr::wbp::app
