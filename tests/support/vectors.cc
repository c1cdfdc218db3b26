// SPDX-License-Identifier: GPL-3.0-or-later
#include "vectors.h"

#include <cppunit/TestAssert.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace qa
{
namespace
{

using namespace gr::wbp::core;

weight_table table_of(const std::vector<std::vector<float>>& rows)
{
    weight_table table{ int(rows.size()), int(rows[0].size()), {} };
    for (const auto& row : rows)
        table.values.insert(table.values.end(), row.begin(), row.end());
    return table;
}

model model_of(const std::string& name, const nlohmann::json& data)
{
    const std::map<std::string, weight_sharing> sharings = {
        { "plain", weight_sharing::rnn_ss }, { "rnn-ss", weight_sharing::rnn_ss },
        { "ss", weight_sharing::ss },        { "rnn-fw", weight_sharing::rnn_fw },
        { "fw", weight_sharing::fw },
    };
    model made;
    made.name = name;
    made.code = std::make_shared<code>(
        code_definition{ name, sparse_matrix(data["n"], data["checks"]) });
    made.structure.sharing = sharings.at(data["sharing"]);
    data["permutations"].get_to(made.structure.permutations);
    made.structure.iterations = data["iterations"].get<int>() / made.structure.stages();
    made.w_msg = table_of(data["w_msg"]);
    made.w_ch = table_of(data["w_ch"]);
    made.gamma = data["gamma"];
    made.beta = data.value("beta", 0.0F);
    return made;
}

} // namespace

std::vector<test_vector> load_vectors()
{
    std::vector<test_vector> vectors;
    for (const auto& file : std::filesystem::directory_iterator("tests/data/vectors")) {
        auto data = nlohmann::json::parse(std::ifstream(file.path()));
        vectors.push_back({ model_of(file.path().stem(), data), data });
    }
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 9 }, vectors.size());
    return vectors;
}

} // namespace qa
