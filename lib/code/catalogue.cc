// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/catalogue.h"

#include "code/families.h"
#include "code/matrix_file.h"
#include "support/files.h"

#include <cstdio>

namespace gr::wbp::core
{

code_ptr load_code(const std::string& name, const code_options& options)
{
    const auto checks = [&] {
        int n = 0, k = 0;
        if (name.find(":cr") != std::string::npos ||
            name.find(":oc") != std::string::npos)
            return parse_matrix(read_file(name), name, options);
        if (std::sscanf(name.c_str(), "bch_%5d_%5d", &n, &k) == 2)
            return polynomial_shifted_checks(n, bch_generator(n, k));
        if (std::sscanf(name.c_str(), "rm_%6d_%6d", &n, &k) == 2)
            return reed_muller_checks(n, k, false);
        if (name == "ccsds_128_64")
            return ccsds_128_64_checks();
        return parse_matrix(read_file(name), name, options);
    };
    return std::make_shared<code>(code_definition{ name, checks() });
}

} // namespace gr::wbp::core
