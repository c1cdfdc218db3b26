// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <nlohmann/json.hpp>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace gr::wbp::core
{

/// A value in a JSON document. Whatever is missing or of the wrong type is refused with
/// its place, such as `code.checks[3][0]`.
class json_reader
{
public:
    /// Parses UTF-8, and refuses nesting past the limit before it allocates.
    explicit json_reader(std::string_view utf8);

    /// Refuses a document of another format, or of a version after `newest`.
    void expect_format(const std::string& format, int newest) const;

    /// Refuses other members, so that a mistyped one is never ignored.
    void allow_only(const std::vector<std::string>& keys) const;

    bool has(const std::string& key) const;
    json_reader operator[](const std::string& key) const;

    /// The length and the elements of a list.
    std::size_t size() const;
    json_reader at(std::size_t index) const;

    bool boolean() const;
    std::string string() const;
    double number() const;
    int integer() const;
    std::uint64_t count() const;
    std::vector<int> integers() const;
    std::vector<std::vector<int>> integer_rows() const;
    std::vector<float> floats() const;
    std::vector<double> numbers() const;

    [[noreturn]] void fail(const std::string& cause) const;

private:
    json_reader(const json_reader& parent,
                const nlohmann::json& value,
                std::string place);

    std::shared_ptr<const nlohmann::json> d_value;
    std::string d_place;
};

} // namespace gr::wbp::core
