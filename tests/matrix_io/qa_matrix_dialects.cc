// SPDX-License-Identifier: GPL-3.0-or-later
// Labels, scripts and lists of indices.
#include "matrix_files.h"

using namespace qa;

namespace
{

using cases = std::initializer_list<std::pair<std::string, const char*>>;

std::string sample(const char* name)
{
    return read_file(text("tests/data/matrices/", name));
}

void assert_all_give(const row_list& expected, std::initializer_list<std::string> files)
{
    for (const std::string& file : files) {
        CPPUNIT_ASSERT_EQUAL_MESSAGE(
            file, std::string(), read_or_refuse(file, expected, false));
        CPPUNIT_ASSERT_MESSAGE(file, parse_code(file, "f").warnings.empty());
    }
}

void assert_all_refused(cases files)
{
    for (const auto& [file, cause] : files) {
        const std::string error = read_or_refuse(file, {}, false);
        CPPUNIT_ASSERT_MESSAGE(text(file, " gave: ", error),
                               error.find(cause) != std::string::npos);
    }
}

row_list pairs_of(const row_list& lists)
{
    row_list pairs;
    for (int i = 0; i < int(lists.size()); ++i)
        for (const int index : lists[i])
            pairs.push_back({ i, index });
    return pairs;
}

const row_list hamming = { { 0, 1, 2, 4 }, { 1, 2, 3, 5 }, { 0, 1, 3, 6 } };
const std::string later_bits = "\n0 1 1 1 0 1 0\n1 1 0 1 0 0 1\n";
const std::string later_shifts = "\n2 -1 4 1 0 0\n-1 4 2 0 -1 0\n";
const std::string shifts = "3 1 -1 0 0 -1" + later_shifts;

} // namespace

QA_TEST(a_row_behind_a_label_is_read)
{
    assert_all_give(
        hamming,
        { "H = 1 1 1 0 1 0 0" + later_bits,
          "H 1,1,1,0,1,0,0" + later_bits,
          "H\uFF1A\uFF11\u3000\uFF11 1 0 1 0 0" + later_bits,
          "Hamming code, n = 7, k = 4\n\nThe [7,4] code of rate 4/7 has H=1 1 1 0 1 0 0" +
              later_bits,
          "H = 1110100\n    0111010\n    1101001\n",
          "The matrix H = [1 1 1 0 1 0 0]\n[0 1 1 1 0 1 0]\n[1 1 0 1 0 0 1]",
          "\"Parity check matrix:\",1,1,1,0,1,0,0\n,0,1,1,1,0,1,0\n,1,1,0,1,0,0,1\n",
          "Parity check matrix;1;1;1;0;1;0;0\n0;1;1;1;0;1;0\n1;1;0;1;0;0;1\n",
          text("k = 4\nParity check 1: 1 1 1 0 1 0 0\n",
               "Parity check 2: 0 1 1 1 0 1 0\n",
               "Parity check 3: 1 1 0 1 0 0 1\n"),
          "H(1,:) = 1110100\nH(2,:) = 0111010\nH(3,:) = 1101001\n",
          ",0,1,2,3,4,5,6\na,1,1,1,0,1,0,0\nb,0,1,1,1,0,1,0\nc,1,1,0,1,0,0,1\n",
          text(" [,1] [,2] [,3] [,4] [,5] [,6] [,7]\n",
               "[1,] 1 1 1 0 1 0 0\n[2,] 0 1 1 1 0 1 0\n[3,] 1 1 0 1 0 0 1\n"),
          "Its column weights are 2 3 2 2 1 1 1\n# g = 1 0 1 1\n[1 1 1 0 1 0 0" +
              later_bits + "]" });
    assert_all_give(rows_in(sample("qc_reference.txt")),
                    { "Z = 5\nBase matrix: " + shifts,
                      "Z = 5: P = " + shifts,
                      "Lifting size 5, with the shifts " + shifts,
                      "P = " + shifts + "Z = 5\n",
                      "Z = 5\nP = [3 1 -1 0 0 -1]\n[2 -1 4 1 0 0]\n[-1 4 2 0 -1 0]\n" });
}

QA_TEST(a_title_like_a_row_is_never_skipped_in_silence)
{
    assert_all_refused({
        { "Parity check matrix: 1 1 1 0 1 0" + later_bits,
          "line 1: this line has words" },
        { "Parity check matrix: 1 1 1 O 1 0 0" + later_bits,
          "line 1: this line has words" },
        { "1 1 1 0 1 0 0 is the first check" + later_bits,
          "line 1: this line has words" },
        { "The first is 1 1 1 0 1 0 0\nThen:" + later_bits,
          "line 1: this line has words" },
        { "Z = 5, " + shifts, "line 1" },
        { "Z = 5\nblock column 0 1 2 3 4 5\n" + shifts, "line 2: this may be a title" },
        { "1 1 1 0 1 0 0\nG = 1 0 0 0 1 0 1\n", "line 2" },
        { "G = 1 0 0 0 1 0 1\nH = 1 1 1 0 1 0 0\n", "line 1" },
    });
    const auto warnings =
        parse_code("Its generator is 1 0 1 1" + later_bits, "f").warnings;
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 1 }, warnings.size());
    assert_contains(warnings[0], "f: line 1 is taken for a title");
}

QA_TEST(no_label_makes_a_random_table_lose_its_first_row)
{
    seeded_random random(3);
    const auto pick = [&](std::initializer_list<const char*> choices) {
        return choices.begin()[random.next() % choices.size()];
    };
    int read = 0;
    constexpr int trials = 2000;
    for (int trial = 0; trial < trials; ++trial) {
        const int z = trial % 2 == 0 ? 0 : 7;
        row_list table(2 + random.next() % 3, std::vector<int>(5 + random.next() % 8));
        for (auto& row : table)
            for (int& entry : row)
                entry = z == 0 ? int(random.next() % 2) : int(random.next() % 8) - 1;
        table[1][2] = z == 0 ? 1 : -1;
        const std::string title = z == 0 ? "" : "Z = 7\n",
                          body = lines_of(table, 0, pick({ " ", ",", "\t", ";" }));
        const std::string file =
            text(title,
                 pick({ "H",
                        "H_b",
                        "Parity check matrix",
                        "The [7,4] code (see [2])",
                        "P1",
                        "rate 1/2 code, base matrix" }),
                 pick({ " ", ":", ": ", "=", " = ", "\t", ",", " -> " }),
                 body);
        const std::string outcome = read_or_refuse(file, rows_in(title + body), false);
        CPPUNIT_ASSERT_MESSAGE(file, outcome != "misread");
        read += outcome.empty();
    }
    CPPUNIT_ASSERT_MESSAGE(text(read), read > 0.95 * trials);
}

QA_TEST(scripts_are_read_unless_they_change_the_matrix)
{
    const std::string p = "P = [" + shifts + "];\n", call = "H = ldpcQuasiCyclicMatrix";
    assert_all_give(
        rows_in(sample("qc_reference.txt")),
        { "Z = 5; " + p,
          p + "Z = 5; rate = 1/2; n = 6 * Z;",
          "# name: Z\n# type: scalar\n5\n\n# name: P\n# type: matrix\n# rows: 3\n# "
          "columns: 6\n" +
              shifts,
          "block_size = 5 % bits\nsnr = [1 2 3 4 5 6]\n" + p,
          p + call + "(5, P);\ncfg = ldpcEncoderConfig(H);\nc = ldpcEncode(m, cfg);\n",
          "Z = 9; M = 5;\n" + p + call + "(M,P); spy(H)",
          call + "(5, [" + shifts + "]);",
          "function H = code()\n" + p + "blockSize = 5;\n" + call +
              "(blockSize, P);\nend\n" });
    CPPUNIT_ASSERT_EQUAL(std::size_t{ 4 },
                         rows_in("P = [0 1 0; 0 0 1];\n" + call + "(2, P)").size());

    const std::string rows =
        "[[1, 1, 1, 0, 1, 0, 0],\n [0, 1, 1, 1, 0, 1, 0],\n [1, 1, 0, 1, 0, 0, 1]]";
    assert_all_give(hamming,
                    { "GF(" + rows + ",\n   order=2)",
                      "GF(2)(" + rows + ")",
                      "H = matrix(GF(2), " + rows + ")",
                      "H = np.array(" + rows + ", np.uint8)\nprint(H)\n",
                      "H = np.array(" + rows + ").astype(int)",
                      "tensor(" + rows + ", device='cuda:0', dtype=torch.int8)" });
    assert_all_refused({
        { "GF(" + rows + ", order=2^2)", "follows the matrix" },
        { "H = np.array(" + rows + ").T", "follows the matrix" },
        { "Z = 5;\n" + p + "P(1,1) = 2;", "line 6: 'P(1,1) = 2' follows" },
        { "Z = 5;\n" + p + "P = P - 1;", "follows the matrix" },
        { "Z = 5;\n" + p + "H = fliplr(P);", "follows the matrix" },
        { p + call + "(5, P');", "follows the matrix" },
        { p + call + "(5, P);\nH = H(1:10, :);", "follows the matrix" },
        { "Z = 5;\n" + p + "last = 0 1 2 3 4 0", "follows the matrix" },
        { "Z = 5; M = Z * 2;\n" + p + call + "(M, P);", "--lift" },
        { "Z = 5;\n" + p + "Z = 6;", "both 5 and 6" },
    });
}

QA_TEST(lists_of_indices_are_read_in_every_layout)
{
    for (const sparse_matrix& h :
         { sparse_matrix(30, rows_in(sample("qc_reference.txt"))),
           sparse_matrix(7, hamming),
           load_code("ccsds_128_64")->h(),
           load_code("bch_15_7:rr")->h() }) {
        const row_list rows = h.to_rows(), columns = h.to_columns(),
                       pairs = pairs_of(rows);
        row_list padded = columns, by_column = pairs_of(columns);
        for (auto& list : padded)
            list.resize(6, -1);
        for (auto& pair : by_column)
            std::swap(pair[0], pair[1]);
        std::string triples, printed, labelled, numbered = ",row,col\n";
        for (std::size_t i = 0; i < pairs.size(); ++i) {
            triples += text(pairs[i][0] + 1, ' ', pairs[i][1] + 1, " 1\n");
            printed += text("  (", pairs[i][0] + 1, ',', pairs[i][1] + 1, ")   1\n");
            numbered += text(i, ',', pairs[i][0], ',', pairs[i][1], '\n');
        }
        for (int r = 0; r < h.rows(); ++r)
            labelled += text(r, ": ", lines_of({ rows[r] }));
        const std::string size = text(h.rows(), ' ', h.columns());
        assert_all_give(rows,
                        { lines_of(pairs, 1, ","),
                          "row;column\n" + lines_of(pairs, 0, ";"),
                          lines_of(by_column, 1),
                          lines_of(pairs_of(columns), 1),
                          size + '\n' + lines_of(pairs, 1),
                          text(size, ' ', h.edges(), '\n') + triples,
                          triples,
                          printed,
                          numbered,
                          labelled,
                          lines_of(rows),
                          lines_of(rows, 1),
                          "Each line is a column.\n" + lines_of(columns, 1),
                          lines_of(columns),
                          lines_of(padded, 1) });
        code_options options;
        options.transposed = true;
        CPPUNIT_ASSERT(parse_code(lines_of(columns, 1), "f", options).h.to_rows() ==
                       rows);
    }
    const row_list tall = load_code("rm_32_16:oc")->h().to_rows();
    assert_all_give(tall, { lines_of(tall, 1), "# Z = 5\n" + lines_of(pairs_of(tall)) });
}

QA_TEST(an_alist_with_two_numbers_on_every_line_is_no_list_of_pairs)
{
    assert_all_give({ { 0, 1 }, { 0, 1 } },
                    { "2 2\n2 2\n2 2\n2 2\n1 2\n1 2\n1 2\n1 2\n" });
}

QA_TEST(doubtful_lists_are_refused)
{
    const std::string pairs = sample("h_index_pairs.csv");
    assert_all_refused({
        { pairs + "2,5\n", "line 66: this repeats a place" },
        { pairs + "7\n", "line 66: expected a row and a column" },
        { pairs + "17,4\n", "never names row 16" },
        { pairs + "3,999999\n", "line 66: 999999 columns are past the limit" },
        { "16 30\n" + pairs, "line 1: this is not the size" },
        { "n/a,3\n" + pairs, "line 1: this line has words" },
        { "1,3 is the first\n" + pairs, "line 1: this line has words" },
        { "Code 15 7\n" + pairs, "line 1: this may be a title" },
        { "1 2 4 8 16\n5 10 20 9 18\n25 19 7 14 28\n", "--lift" },
        { "0 0 0 0\n0 1 2 3\n0 2 4 1\n", "--lift" },
        { "3 1 2 0\n2 4 3 0\n5 4 2 1\n", "indices or padding" },
    });
}

QA_TEST(negative_sizes_are_refused)
{
    assert_contains(error_of([] { check_matrix_size(-15, 30, 0); }), "-15 rows");
    assert_contains(error_of([] { check_matrix_size(15, -30, 0); }), "-30 columns");
}

QA_TEST(damaged_binary_files_are_refused)
{
    for (const char* name : { "h.pchk", "h_scipy.npz" })
        assert_no_truncation_is_misread(text("tests/data/matrices/", name));
    const std::string pchk = sample("h.pchk");
    assert_all_refused({
        { std::string(pchk).replace(16, 1, "\x1F"), "byte 16: 31 names no place" },
        { std::string(pchk).replace(11, 1, "\x7F"), "past the limit" },
        { pchk + pchk, "goes on after" },
        { sample("h_scipy.npz").replace(100, 1, "x"), "checksum" },
    });
}
