// SPDX-License-Identifier: GPL-3.0-or-later
#include "options/command_line.h"

#include "io/console.h"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>

#include <map>

namespace po = boost::program_options;

namespace gr::wbp::app
{

command_line::command_line(std::string usage, std::string description)
    : d_usage(std::move(usage)), d_description(std::move(description))
{
    section("Options");
    handle("help,h", "", "show this help", nullptr);
}

void command_line::section(const std::string& title)
{
    d_headings.push_back({ title, {} });
}

void command_line::handle(const std::string& name,
                          const std::string& placeholder,
                          const std::string& help,
                          handler take)
{
    d_headings.back().entries.push_back({ name, placeholder, help, std::move(take) });
}

void command_line::flag(const std::string& name,
                        const std::string& help,
                        bool& target,
                        bool value)
{
    handle(name, "", help, [&target, value](const std::string&) { target = value; });
}

/// Scripts override an option by giving it again, so that is no error.
void command_line::note_value(const std::string& name, const std::string& text)
{
    std::string& last = d_values.try_emplace(name, text).first->second;
    if (last != text)
        warn(core::text("--",
                        name.substr(0, name.find(',')),
                        " is given twice; ",
                        text,
                        " replaces ",
                        last));
    last = text;
}

bool command_line::parse(const arguments& words)
{
    constexpr unsigned line_length = 88;
    po::options_description all(line_length);
    std::map<std::string, handler> handlers;
    std::vector<std::string> names;
    for (const auto& [title, entries] : d_headings) {
        po::options_description group(title, line_length);
        for (const auto& entry : entries) {
            if (entry.placeholder.empty())
                group.add_options()(entry.name.c_str(), entry.help.c_str());
            else
                group.add_options()(
                    entry.name.c_str(),
                    po::value<std::string>()->value_name(entry.placeholder),
                    entry.help.c_str());
            handlers[entry.long_name()] = entry.take;
            names.push_back("--" + entry.long_name());
        }
        all.add(group);
    }

    std::vector<po::option> found;
    try {
        // An abbreviation that works today could turn ambiguous when an option is added.
        const int style =
            po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
        found = po::command_line_parser(words).options(all).style(style).run().options;
    } catch (const po::unknown_option& error) {
        const std::string typed = error.get_option_name();
        refuse_usage("unknown option '",
                     typed,
                     "'",
                     core::suggestion(typed.substr(0, typed.find('=')), names));
    } catch (const po::error& error) {
        refuse_usage(error.what());
    }

    for (const auto& option : found)
        d_given.insert(option.string_key);
    if (given("help")) {
        print(core::text("Usage: gr_wbp ", d_usage, "\n\n", d_description, "\n", all));
        return false;
    }
    for (const auto& option : found) {
        const std::string value = option.value.empty() ? "" : option.value.front();
        if (option.string_key.empty() && d_operands != nullptr) {
            d_operands->push_back(value);
            continue;
        }
        if (option.string_key.empty())
            refuse_usage("'", value, "' belongs to no option");
        if (value.rfind("--", 0) == 0)
            refuse_usage("--", option.string_key, " needs a value before ", value);
        try {
            handlers.at(option.string_key)(value);
        } catch (const core::input_error& error) {
            refuse_usage("--", option.string_key, ": ", error.what());
        }
    }
    return true;
}

void command_line::require(const std::string& name) const
{
    if (!given(name))
        refuse_usage("--", name, " is required");
}

} // namespace gr::wbp::app
