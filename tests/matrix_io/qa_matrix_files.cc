// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/code_file.h"
#include "code/elimination.h"
#include "matrix_io/matrix_file.h"
#include "support/error.h"
#include "support/files.h"
#include "words.h"

#include <filesystem>

using namespace qa;

namespace
{

const std::string samples = "tests/data/matrices/";

std::vector<std::string> files_in(const std::string& folder, const std::string& prefix)
{
    std::vector<std::string> paths;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(folder, absent))
        if (entry.path().filename().string().rfind(prefix, 0) == 0)
            paths.push_back(entry.path());
    return paths;
}

row_list rows_in(std::string_view content)
{
    return parse_code(content, "f").h.to_rows();
}
row_list sample_rows() { return rows_in(read_file(samples + "bch_15_7.alist")); }

/// The error, or "" if the file gives `expected`, or its first rows where
/// `rows_may_be_lost`.
std::string
read_or_refuse(std::string_view bytes, const row_list& expected, bool rows_may_be_lost)
{
    try {
        row_list rows = rows_in(bytes);
        if (rows_may_be_lost)
            rows.insert(rows.end(), expected.begin() + rows.size(), expected.end());
        return rows == expected ? "" : "misread";
    } catch (const input_error& error) {
        return error.what();
    }
}

} // namespace

QA_TEST(every_dialect_gives_the_same_matrix)
{
    const auto paths = files_in(samples, "bch_15_7");
    CPPUNIT_ASSERT(paths.size() >= 25);
    CPPUNIT_ASSERT_EQUAL(std::vector<int>({ 0, 4, 6, 7 }) == sample_rows()[0], true);
    for (const auto& path : paths)
        CPPUNIT_ASSERT_MESSAGE(path, load_code(path)->h().to_rows() == sample_rows());
}

QA_TEST(small_tables_are_read_as_they_are_meant)
{
    for (const char* content : {
             "1 1 0\r0 1 1",
             "110\n011\n",
             "```\n#H\n110\n011\n```\n",
             "[1 1 0;0 1 1]",
             "H=[1,1,...\n0\n0,1,1];",
             "[1 1 0]\n[0 1 1]\n",
             "int h[2][3] = {{1, 1, 0},\n{0, 1, 1}};",
             "Out[3]: array([[1, 1,\n0], [0, 1, 1]], dtype=uint8)",
             "[3,1] code\n1 1 0\n0 1 1\n",
             "1,0;1,0;0,0\n0,0;1,0;1,0\n",
             "1,0\t1,0\t0,0\n0,0\t1,0\t1,0\n",
             "2 3\n1 1 0\n0 1 1\n",
             "sep=;\n;1;1;0;\n;0;1;1;\n",
             "a,b,c\nTRUE,TRUE,FALSE\nFALSE,TRUE,TRUE\n",
             "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,1,0\n\"2\",0,1,1\n",
             "0,1,2\n1,1,0\n0,1,1\n",
             "# expanded, Z = 3\n1\u00A01\u00A00\n0 1 1 // last\n",
             "H =\n Columns 1 and 2:\n 1 1\n 0 1\n Column 3:\n 0\n 1\n",
             "# name: H\n# type: bool matrix\n# ndims: 2\n 2 3\n 1\n 0\n 1\n 1\n 0\n 1\n",
             "3 2\n2 2\n1 2 1\n2 2\n1\n1 2\n2\n",
             "3 2\n2 2\n1 0\n1 2\n2 0\n",
             "3;2;\n2;2;\n1;2;1\n2;2;\n1;;\n2;1;\n2;;\n2;1;\n2;3;\n",
         })
        CPPUNIT_ASSERT_EQUAL_MESSAGE(
            content,
            std::string(),
            read_or_refuse(content, { { 0, 1 }, { 1, 2 } }, false));
}

QA_TEST(shift_tables_expand)
{
    CPPUNIT_ASSERT(load_code(samples + "ccsds_128_64.qc")->h().to_rows() ==
                   load_code("ccsds_128_64")->h().to_rows());
    const row_list rows = rows_in(read_file(samples + "small.qc"));
    CPPUNIT_ASSERT(rows.size() == 10 && rows[2] == std::vector<int>({ 2, 10, 18 }));
    for (const char* same : { "Rate 1/2, Z=5\n0,-1,3,1\n2,4,\u22121,0\n",
                              "Z = 5;\nB = [0 -1 3 1; 2 4 -1 0];",
                              "2 4 5\n0 - 3 1\n2 4 - 0\n" })
        CPPUNIT_ASSERT_MESSAGE(same, rows_in(same) == rows);
}

QA_TEST(doubtful_files_are_refused_with_line_and_cause)
{
    const std::pair<const char*, const char*> doubtful[] = {
        { "", "f: line 1: the file ends" },
        { "1 1 0\n0 1\n", "f: line 2: this row has 2" },
        { "1 1 0\n0 2 1\n", "line 2: expected 0 or 1, not '2'" },
        { "l 1 0 1 1\n0 1 1 0 1\n", "line 1: expected 0 or 1, not 'l'" },
        { "11O1001\n0110011\n", "line 1: expected 0 or 1" },
        { "#DIV/0!,1,0,1,1\n0,1,1,0,1\n", "line 1: expected 0 or 1, not '#DIV/0!'" },
        { "1,1,0\n#N/A,1,1\n", "line 2: expected 0 or 1, not '#N/A'" },
        { "[1 l 0]\n[0 1 1]\n", "line 1: expected 0 or 1, not 'l'" },
        { "1,,1\n,1,1\n", "line 1: the cell after entry 1 is blank" },
        { "1,1,\n,1,1\n", "line 2: the row starts with other blank" },
        { "[[1 0 ... 1]\n [0 1 ... 1]]", "line 1: '...' stands for" },
        { "H = [1 1 0; 0 1 1]'\n", "follows the matrix" },
        { "G = [1 1 1]\nH = [1 1 0; 0 1 1]\n", "line 2: 'H = [1" },
        { "0 -1 3\n2 4 -1\n", "'Z = 16'" },
        { "Z = 4\n0 -1 3\n2 4 -1\n", "line 3: the shift 4 is not below Z = 4" },
        { "3 2 5\n0 -1 3\n2 4 -1\n0 1 1\n", "line 4: the table has 2 rows" },
        { "3 2\n2 2\n1 2 1\n2 2\n1\n1 2\n2\n1 2\n1 3\n",
          "line 9: the list of row 2 disagrees" },
        { "3 2\n2 2\n1 2 1\n2 1\n", "line 4: the row degrees add up to 3" },
        { "3 2\n2 2\n1 2 1\n2 2\n1\n1 1\n2\n", "line 6: row 1 is listed twice" },
        { "3 2\n2 2\n1 2 1\n2 2\n1\n1 3\n2\n", "line 6: row 3 is past the last" },
        { "2000000000 3\n3 3\n", "line 1: '2000000000' is past the limits" },
        { "200000 3\n3 3\n", "line 1: 200000 columns are past the limit" },
        { "Z = 8000000\n0 1 -1\n", "limit" },
        { "%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n1 1\n",
          "line 4: (1, 1) is given twice" },
        { "%%MatrixMarket matrix coordinate real general\n2 3 1\n3 1 1\n",
          "line 3: (3, 1) is outside" },
        { "PK\3\4", "save the matrix as" },
        { "{\n \"format\": 1 }", "parameter file" },
    };
    for (const auto& entry : doubtful)
        assert_contains(error_of([&] { rows_in(entry.first); }), entry.second);
}

QA_TEST(no_truncation_is_misread)
{
    auto paths = files_in(samples, "bch_15_7");
    paths.push_back(samples + "small.qc");
    for (const char* name : { "Alist_N23_M11.txt", "QX80.mtx" })
        if (const auto path = shared_file(std::string("matrices/dialects/") + name);
            !path.empty())
            paths.push_back(path);
    for (const auto& path : paths) {
        const std::string bytes = read_file(path);
        const row_list whole = rows_in(bytes);
        const auto has = [&](const char* part) {
            return path.find(part) != std::string::npos;
        };
        // A bare table does not say how many rows it has.
        const bool bare = has(".csv") || has("packed") || has("savetxt");
        const std::size_t step =
            has(".mat") ? bytes.size() / 7 : 1; // each starts a program
        for (std::size_t size = (bytes.size() - 1) % step; size < bytes.size();
             size += step) {
            if (has("matlab_print") && size < bytes.find("Columns 14") + 1)
                continue; // nor does a printed one say how many parts
            const std::string error = read_or_refuse(bytes.substr(0, size), whole, bare);
            const bool textual =
                !has(".mat") && !has(".npy") && !has("utf16") && !has("octave");
            CPPUNIT_ASSERT_MESSAGE(text(path, " cut at ", size, ": ", error),
                                   error.empty() ||
                                       error.rfind(textual ? "f: line " : "f: ", 0) == 0);
        }
    }
}

QA_TEST(damaged_mat_files_are_refused)
{
    std::string bytes = read_file(samples + "bch_15_7_v7_sparse.mat");
    bytes[bytes.size() - 20] ^= 4;
    assert_contains(error_of([&] { rows_in(bytes); }), "checksum");

    bytes = read_file(samples + "bch_15_7_v6_logical.mat");
    bytes.replace(164, 4, "\x00\x94\x35\x77", 4); // two billion columns
    assert_contains(error_of([&] { rows_in(bytes); }), "past the limits");
}

QA_TEST(options_choose_the_variable_and_say_what_it_is)
{
    const std::string path = samples + "several.mat";
    const sparse_matrix h(15, sample_rows());
    code_options options;
    assert_contains(error_of([&] { load_code(path); }), "one of 'G', 'H'");
    options.variable = "h";
    assert_contains(error_of([&] { load_code(path, options); }), "no variable 'h'");
    options.variable = "note";
    assert_contains(error_of([&] { load_code(path, options); }), "not a real matrix");
    options.variable = "H";
    CPPUNIT_ASSERT(load_code(path, options)->h().to_rows() == h.to_rows());
    assert_contains(error_of([&] { load_code(samples + "bch_15_7.alist", options); }),
                    "variables");
    options.variable = "G";
    options.generator = true;
    CPPUNIT_ASSERT(same_code(load_code(path, options)->h(), h));
}

QA_TEST(a_systematic_generator_keeps_its_encoding)
{
    const std::string path = scratch_file("G d\u00E9j\u00E0 'vu': 1.txt");
    write_file(path, "1 0\n1 1\n1 1\n1 0\n0 1\n");
    code_options options;
    options.generator = options.transposed = true;
    CPPUNIT_ASSERT(encode(*load_code(path, options), { 1, 0, 0, 1 }) ==
                   bits({ 1, 1, 1, 1, 0, 0, 1, 1, 0, 1 }));
    CPPUNIT_ASSERT(load_code(path + ":cr", options)->info_positions() ==
                   std::vector<int>({ 3, 4 }));
}

QA_TEST(other_peoples_files_have_their_published_figures)
{
    const std::tuple<const char*, int, int, int, int, std::uint64_t> published[] = {
        { "bch_63_36_cr.alist", 27, 63, 27, 384, 1775 },
        { "bch_63_36_rr.alist", 27, 63, 27, 486, 5909 },
        { "bch_127_64_cr.alist", 63, 127, 63, 1424, 23240 },
        { "rm_32_16_std.alist", 16, 32, 16, 192, 2095 },
        { "rm_32_16_oc.alist", 620, 32, 16, 4960, 295120 },
        { "ccsds_128_64.alist", 64, 128, 64, 512, 0 },
        { "ccsds_512_256.alist", 256, 512, 256, 2048, 0 },
        { "dialects/96.3.963.txt", 48, 96, 46, 288, 0 },
        { "dialects/960.720.a.txt", 240, 960, 240, 3400, 240 },
        { "dialects/Alist_N23_M11.txt", 11, 23, 11, 92, 420 },
        { "dialects/BCH_N63_K36.txt", 27, 63, 27, 486, 5909 },
        { "dialects/BCH_63_45_3_strip.txt", 18, 63, 18, 432, 7251 },
        { "dialects/QX80.mtx", 32, 80, 31, 160, 0 },
    };
    for (const auto& [name, rows, columns, rank, edges, cycles] : published) {
        const auto loaded = shared_code(name);
        if (!loaded)
            return;
        const sparse_matrix& h = loaded->h();
        CPPUNIT_ASSERT_MESSAGE(name,
                               h.rows() == rows && h.columns() == columns &&
                                   loaded->k() == columns - rank && h.edges() == edges &&
                                   h.four_cycles() == cycles);
        assert_encodes_for(*loaded, h);
        CPPUNIT_ASSERT(rows_in(format_alist(h)) == h.to_rows());
    }
    const sparse_matrix on_its_side(
        48, shared_code("dialects/96.3.963.txt")->h().to_columns());
    assert_contains(error_of([&] { rows_in(format_alist(on_its_side)); }), "transposed");
}

QA_TEST(gnu_radios_files_have_the_sizes_in_their_names)
{
    for (const auto& path : files_in("/usr/share/gnuradio/fec/ldpc", "n_")) {
        code_options options;
        options.generator = path.find("gen_matrix") != std::string::npos;
        const auto loaded = load_code(path, options);
        const std::string name = std::filesystem::path(path).filename();
        CPPUNIT_ASSERT_EQUAL(std::stoi(name.substr(2, 4)), loaded->n());
        CPPUNIT_ASSERT_EQUAL(std::stoi(name.substr(9, 4)), loaded->k());
        assert_encodes_for(*loaded, loaded->h(), 2);
    }
}
