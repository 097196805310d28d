#include <fmt/format.h>

#include "support/cases.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

double value(const std::string& text, double x) {
  return Expression({text}, {.numbers = {{"L", 49}, {"max", 7}}, .tables = {{"load", {{0, 1}, {1, 3}}}}},
                    Variables::position)(std::array{x});
}

std::string refusal(const std::string& text) {
  return mistake_in([&] { value(text, 0); });
}

TEST(Expressions, AreNotRearranged) {
  EXPECT_EQ(value("sqrt((x-5)/3)", 5), 0);
  EXPECT_EQ(value("x/L >= 1", 49), 1);
  EXPECT_EQ(value("abs (x) + max (max, 1e-1) + load (0.5)", -2), 11);
  EXPECT_EQ(value("2^3^2 - 2^-1 + -x^2 - 8/2/2*-1", 3), 512 - 0.5 - 9 + 2);
  EXPECT_EQ(value("x<-1 ? 1 : x<=0 || x>5 && x>9 ? 2 : 3", 0), 2);
  EXPECT_EQ(value("(x > 1) == (x > 2) && x != 1e-3", 0), 1);
}

TEST(Expressions, ThatWouldDeceiveAreRefused) {
  for (const char* text : {"10 < x < 20", "x > 0 && 1 <= abs(x) + 1 <= 2", "x == L == 49"})
    EXPECT_THAT(refusal(text), HasSubstr("chained")) << text;
  for (const char* text : {"x == 1 || 2", "(x == 1 || -1) && x > 0", "1 || x"})
    EXPECT_THAT(refusal(text), HasSubstr("stands for a condition")) << text;
  for (const char* text : {"1 # 2", "2 x", "1 000", "x & 1", "x =< 1", ""})
    EXPECT_THAT(refusal(text), HasSubstr(fmt::format("in \"{}\"", text)));
}

TEST(Expressions, DoNotHideAnUndefinedValue) {
  for (const char* form : {"max(0, {})", "min(0, {})", "{} > 0", "{} != 0", "{} ? 1 : 2", "x < 1 && {} < 1", "sign({})",
                           "{}^0", "load({})"})
    EXPECT_THAT(refusal(fmt::format(fmt::runtime(form), "sqrt(x - 1)")), HasSubstr("not finite")) << form;
  EXPECT_EQ(value("x > 5 && sqrt(x - 5) < 2", 0), 0);
  EXPECT_EQ(value("x < 5 || sqrt(x - 5) < 2", 0), 1);
  EXPECT_EQ(value("x > 5 ? sqrt(x - 5) : min(4, 1 / x)", 0), 4);
}

TEST(Parameters, MayFormALongChainInAnyOrder) {
  constexpr int count = 3000;
  std::string chain = "\n[parameters]\n";
  for (int i = 0; i < count; ++i) chain += fmt::format("p{0:04} = \"p{1:04} + 1\"\n", i, i + 1);
  const std::string text = block(rollers()) + chain;
  EXPECT_EQ(parse(text + fmt::format("p{} = 0\n", count)).parameters.numbers.at("p0000"), count);
  EXPECT_THAT(mistake_in([&] {
                parse(block(rollers()), {"parameters.a=b", "parameters.b=2*a"});
              }),
              HasSubstr("defined by itself"));
}

}  // namespace
}  // namespace amrc::test
