// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/error.h"

#include <gnuradio/wbp/types.h>

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <type_traits>

namespace gr::wbp::app
{

using arguments = std::vector<std::string>;

/// A command line that makes no sense; the program exits with 2.
struct usage_error : core::input_error {
    using core::input_error::input_error;
};

template <class... Parts>
[[noreturn]] void refuse_usage(const Parts&... parts)
{
    throw usage_error(core::text(parts...));
}

/// Reads the whole text or refuses it. Numbers are finite, and integers may be like 1e6.
void parse_value(const std::string& text, std::string& value);
void parse_value(const std::string& text, int& value);
void parse_value(const std::string& text, std::uint64_t& value);
void parse_value(const std::string& text, float& value);
void parse_value(const std::string& text, double& value);
void parse_value(const std::string& text, output_kind& value);
/// Positions and ranges of them: 0,3,8-11.
void parse_value(const std::string& text, std::vector<int>& values);
/// Numbers and ranges FROM:TO:STEP of them, which include TO: 1:4:0.5,6.
void parse_value(const std::string& text, std::vector<double>& values);

template <class T>
void parse_value(const std::string& text, std::optional<T>& value)
{
    parse_value(text, value.emplace());
}

/// A subcommand's options, on Boost.Program_options. Names are "long" or "long,s".
class command_line
{
public:
    using handler = std::function<void(const std::string&)>;

    /// `usage` is what follows "gr_wbp ".
    command_line(std::string usage, std::string description);

    /// Starts a new heading in the help.
    void section(const std::string& title);

    /// Handlers run in the order of the command line, and may refuse their value.
    void handle(const std::string& name,
                const std::string& placeholder,
                const std::string& help,
                handler take);

    /// Sets `target` to `value`.
    void flag(const std::string& name,
              const std::string& help,
              bool& target,
              bool value = true);

    template <class T>
    void option(const std::string& name,
                const std::string& placeholder,
                const std::string& help,
                T& target)
    {
        handle(name, placeholder, help, [this, name, &target](const std::string& text) {
            parse_value(text, target);
            note_value(name, text);
        });
    }

    /// A visitor for the core's lists of options, which adds each as a flag or an option.
    auto adder()
    {
        return [this](const char* name,
                      const char* placeholder,
                      const char* help,
                      auto& target) {
            using type = std::decay_t<decltype(target)>;
            if constexpr (std::is_same_v<type, bool>)
                flag(name, help, target);
            else if constexpr (std::is_same_v<type, std::vector<int>>)
                option(name, placeholder, core::text(help, ": 0,3,8-11"), target);
            else
                option(name, placeholder, help, target);
        };
    }

    /// From here on, an option may be given again without a warning.
    void forget_values() { d_values.clear(); }

    /// Collects the words that belong to no option, which are otherwise refused.
    void operands(arguments& target) { d_operands = &target; }

    /// False if it printed the help, and nothing is left to do.
    [[nodiscard]] bool parse(const arguments& words);

    /// By long name, after parse().
    bool given(const std::string& name) const { return d_given.count(name) > 0; }
    void require(const std::string& name) const;

private:
    struct entry {
        std::string name, placeholder, help;
        handler take;
        std::string long_name() const { return name.substr(0, name.find(',')); }
    };
    struct heading {
        std::string title;
        std::vector<entry> entries;
    };

    void note_value(const std::string& name, const std::string& text);

    std::map<std::string, std::string> d_values;
    std::string d_usage, d_description;
    std::vector<heading> d_headings;
    std::set<std::string> d_given;
    arguments* d_operands = nullptr;
};

} // namespace gr::wbp::app
