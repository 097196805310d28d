#include "input/table_file.hpp"

#include "input/text.hpp"
#include "support/cases.hpp"
#include "support/scratch.hpp"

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

constexpr const char* machine_export = R"(Specimen,"A-17, batch 2"
Width,10.0,mm
Results Table 1
,Maximum force,Strain at break
1,523.1,0.45

Point #,Time,Extension (mm),Note,Force [kN],Force [lbf]
,(s),(mm),,(kN),(lbf)
1,0,0,start,0,0
2,0.5,0.25,,1.5,337
3,1,0.5,,2.5,562
)";

TEST(TableFile, TwoColumnsOfAMachinesExportAreChosen) {
  const Rows expected = {{0, 0}, {0.5, 1.5}, {1, 2.5}};
  EXPECT_EQ(read_table(machine_export, "a.csv", {{"time"}, {"Force [kN]"}}), expected);
  EXPECT_EQ(read_table(machine_export, "a.csv", {{.number = 2}, {.number = 5}}), expected);
  EXPECT_EQ(read_table(machine_export, "a.csv", {{"Extension"}, {.number = 5}}).back(), (std::array{0.5, 2.5}));
  EXPECT_EQ(read_table("Pr\xFC"
                       "fung;3;4\nZeit;L\xE4nge;Kraft\ns;\xB5m;N\n0;7;0\n0,5;7;1,5\n1;7;2,5\n",
                       "a.csv", {{"Zeit"}, {"Kraft"}}),
            expected);
  EXPECT_EQ(read_table("n;L\xE4nge\n1;7\n", "a.csv", {{"n"}, {"Länge"}}), (Rows{{1, 7}}));
  EXPECT_EQ(read_table("# t u f\n0 9 0\n.5  9 1.5\n1 9 2.5\n", "a.csv", {{"t"}, {"f"}}), expected);
  EXPECT_EQ(read_table("id\tt\tf\n\t0\t0\nb\t.5\t1.5\n\t1\t2.5\n", "a.csv", {{.number = 2}, {.number = 3}}), expected);
}

TEST(TableFile, ColumnsThatMayHaveShiftedAreRefused) {
  const auto chosen = [](const std::string& text, const char* second) {
    return mistake_in([&] { read_table(text, "a.csv", {{"Time"}, {second}}); });
  };
  EXPECT_THAT(mistake(machine_export), HasSubstr("columns = [1, 3]"));
  EXPECT_THAT(chosen(machine_export, "Force"), HasSubstr("a.csv:7: columns 5 and 6 are both called"));
  EXPECT_THAT(chosen(machine_export, "Load"), HasSubstr("no row has the title"));
  EXPECT_THAT(chosen("Time,u,f\n0,0,0\n1,0,5,2\n", "f"), HasSubstr("a.csv:3: it has 4 column(s)"));
  EXPECT_THAT(chosen("Time (s) u f\n0 1 2 \n", "u"), HasSubstr("a.csv:2: it has 3 column(s)"));
  EXPECT_THAT(chosen("Time,f\n0,1\nTime,f\n0,2\n", "f"), HasSubstr("a.csv:3: the titles of line 1 come again"));
  EXPECT_THAT(chosen("Time,u,f\n0,0,0\n1,0,\n", "f"), HasSubstr("a.csv:3: \"\" is not a number"));
  EXPECT_THAT(mistake("0,1,\n1,,5\n"), HasSubstr("a.csv:2: its numbers are in other columns"));
}

TEST(TableFile, ACaseChoosesAndScalesThemOnce) {
  const ScratchFolder folder;
  write_file(folder.path() / "a.csv", machine_export);
  write_file(folder.path() / "case.toml", block(rollers()) + R"(
[[table]]
name = "load"
file = "a.csv"
columns = ["Time", 5]
scale = -1000
argument_scale = 60)");
  const Case spec = parse_case(read_case_source(folder.path() / "case.toml"));
  const Rows expected = {{0, 0}, {30, -1500}, {60, -2500}};
  EXPECT_EQ(spec.parameters.tables.at("load"), expected);
  EXPECT_EQ(parse(spec.resolved_json).parameters.tables.at("load"), expected);
  const std::vector<Setting> slip = {{"time.table", "load"}, {"table.columns", "[1, 4]"}};
  EXPECT_THAT(mistake_in([&] { parse_case(read_case_source(folder.path() / "case.toml", slip)); }),
              testing::AllOf(HasSubstr("is not a number"), testing::Not(HasSubstr("time.table"))));
}

}  // namespace
}  // namespace amrc::test
