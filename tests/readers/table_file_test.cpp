#include "input/table_file.hpp"

#include "support/cases.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;
using Rows = std::vector<std::array<double, 2>>;

std::string mistake(const std::string& text) {
  return mistake_in([&] { read_table(text, "a.csv"); });
}

TEST(TableFile, EveryWayOfSavingGivesTheSameRows) {
  for (const char* text : {
           "0,-1.5\n0.25,2000\n",
           "\xEF\xBB\xBFt,load\r\n0,-1.5\r\n0.25,2e3",
           "t,load\r0,-1.5\r0.25,2000\r",
           "sep=;\nVersuch 3; 2024\nZeit;Temperatur \xB0\n0;-1,5\n;\n0,25;2000\n\n",
           "0;-1.5\n0.25;2000\n",
           "\"t\",\"load, N\"\n\"0\",\"-1,5\"\n\"0,25\",\"2000\"\n",
           "# t load\n  0   -1.5\n  .25  2.D+03  # the peak\n",
           "0 -1,5\n0,25 2000\n",
           "0\t\u22121,5\n0,25\t+2000\u00A0\n",
           ",t,load,\n,0, -1.5,\n,0.25, 2000,\n,,,\n",
       })
    EXPECT_EQ(read_table(text, "a.csv"), (Rows{{0, -1.5}, {0.25, 2000}})) << text;
}

TEST(TableFile, WideEncodingsAreRead) {
  using namespace std::string_literals;
  for (const std::string& bytes : {"\xFF\xFE\x31\0,\0\x32\0"s, "\xFE\xFF\0\x31\0,\0\x32"s, "\x31\0,\0\x32\0"s,
                                   "\xFF\xFE\0\0\x31\0\0\0,\0\0\0\x32\0\0\0"s})
    EXPECT_EQ(read_table(bytes, "a.csv"), (Rows{{1, 2}}));
}

TEST(TableFile, ANumberWithTwoReadingsIsRefused) {
  EXPECT_THAT(mistake("0\t0\n1\t1,500\n"), HasSubstr("a.csv:2: \"1,500\" may have decimals or thousands"));
  EXPECT_THAT(mistake("0;0\n1;1.500\n"), HasSubstr("a.csv:2: \"1.500\" may have decimals or thousands"));
  EXPECT_THAT(mistake("0,5;0\n1;1.500\n"), HasSubstr("a.csv:2: \"1.500\" has a point and \"0,5\" a comma"));
  EXPECT_THAT(mistake("0,0\n0,5,1,5\n"), HasSubstr("a.csv:2: \"0,5,1,5\" has 4 column(s). Give two; if these are"));
  EXPECT_EQ(read_table("0,5\t0\n1\t1,500\n", "a.csv"), (Rows{{0.5, 0}, {1, 1.5}}));
}

TEST(TableFile, MistakesNameTheLine) {
  EXPECT_THAT(mistake("t,u\nO,1\n1,2\n"), HasSubstr("a.csv:2: \"O\" is not a number"));
  EXPECT_THAT(mistake("0,1\n\n1,nan\n"), HasSubstr("a.csv:3: \"nan\" is not a number"));
  EXPECT_THAT(mistake("0,1\n1,\n"), HasSubstr("a.csv:2: \"1,\" has 1 column(s)"));
  EXPECT_THAT(mistake("a;b;c\n0;1;2\n"), HasSubstr("a.csv:2: \"0;1;2\" has 3 column(s)"));
  EXPECT_THAT(mistake("0,1\n#DIV/0!,2\n"), HasSubstr("a.csv:2: \"#DIV/0!\" is not a number"));
  EXPECT_THAT(mistake("u,t\n1,0\n"), HasSubstr("a.csv:1: the time seems to be the second column"));
  EXPECT_THAT(mistake("t,u\n"), HasSubstr("a.csv: there are no numbers"));
  EXPECT_THAT(mistake(""), HasSubstr("a.csv: there are no numbers"));
}

}  // namespace
}  // namespace amrc::test
