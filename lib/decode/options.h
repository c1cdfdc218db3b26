// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wbp/types.h>

#include <optional>
#include <tuple>
#include <type_traits>

namespace gr::wbp::core
{

struct decoder_options {
    output_kind output = output_kind::message;
    std::optional<int> iterations, effort, osd_order;
    bool early_stop = true;
    float min_confidence = 0;
    bool positive_is_one = true;
    int threads = 1;
    /// False is quicker: reports then lack the confidence and the corrected bits, unless
    /// there is a threshold. It is not for users.
    bool full_reports = true;
};

/// `member` takes any struct of settings, and is callable if that has the option.
template <class Member>
struct decoder_option {
    const char *keyword, *flag, *placeholder, *help;
    /// Whether it changes what is decided, and not just the form of the input or output.
    bool decides;
    Member member;

    constexpr decoder_option(const char* keyword,
                             const char* flag,
                             const char* placeholder,
                             bool decides,
                             Member member,
                             const char* help)
        : keyword(keyword),
          flag(flag),
          placeholder(placeholder),
          help(help),
          decides(decides),
          member(member)
    {
    }
};

// NOLINTNEXTLINE(bugprone-macro-parentheses): a member's name cannot stand in them.
#define WBP_MEMBER(name) [](auto& of) -> decltype((of.name)) { return of.name; }

/// The blocks, the command line and Python's help all come from this list. A flag with no
/// placeholder turns its option off, and its help is that of the option being on.
inline constexpr std::tuple all_decoder_options{
    decoder_option("output",
                   "output",
                   "KIND",
                   false,
                   WBP_MEMBER(output),
                   "what comes out for each frame: the message (default), the codeword, "
                   "or an llr for each bit"),
    decoder_option(
        "iterations",
        "iterations",
        "T",
        true,
        WBP_MEMBER(iterations),
        "iterations of BP, in each stage with RRD; 0 skips BP (default: the model's)"),
    decoder_option("early_stop",
                   "no-early-stop",
                   "",
                   true,
                   WBP_MEMBER(early_stop),
                   "stop iterating at the first codeword"),
    decoder_option(
        "effort",
        "effort",
        "E",
        true,
        WBP_MEMBER(effort),
        "how hard to search after BP, from 0 (not at all) to 5 (default: the model's)"),
    decoder_option(
        "min_confidence",
        "min-confidence",
        "C",
        true,
        WBP_MEMBER(min_confidence),
        "report frames below this confidence as failed, from 0 (default) to 1"),
    decoder_option("osd_order",
                   "osd",
                   "ORDER",
                   true,
                   WBP_MEMBER(osd_order),
                   "the textbook OSD of this order instead, on every frame"),
    decoder_option("positive_is_one",
                   "positive-is-zero",
                   "",
                   false,
                   WBP_MEMBER(positive_is_one),
                   "take a positive LLR for bit 1, in and out"),
    decoder_option("threads",
                   "threads",
                   "N",
                   false,
                   WBP_MEMBER(threads),
                   "the number of threads; 0 is one for each core (default 1)"),
};

#undef WBP_MEMBER

/// Calls visit(option, member) for each option that these settings have.
template <class Settings, class Visit>
void for_each_decoder_option(Settings& settings, const Visit& visit)
{
    const auto if_present = [&](const auto& option) {
        if constexpr (std::is_invocable_v<decltype(option.member), Settings&>)
            visit(option, option.member(settings));
    };
    std::apply([&](const auto&... each) { (if_present(each), ...); },
               all_decoder_options);
}

/// From the options of any block.
template <class Settings>
decoder_options decoder_options_of(const Settings& settings)
{
    decoder_options options;
    for_each_decoder_option(settings, [&](const auto& option, const auto& value) {
        option.member(options) = value;
    });
    return options;
}

} // namespace gr::wbp::core
