#include "input/expression.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <optional>
#include <utility>

namespace amrc {
namespace {

/// muparser would take a lone "=" as an assignment to one of our variables.
bool has_assignment(const std::string& text) {
  for (std::size_t i = text.find('='); i != std::string::npos; i = text.find('=', i + 1)) {
    const bool ends_comparison = i > 0 && std::string_view("=<>!").find(text[i - 1]) != std::string_view::npos;
    if (!ends_comparison && text[i + 1] != '=') return true;
  }
  return false;
}

std::string with_caret_powers(std::string text) {
  for (std::size_t i = text.find("**"); i != std::string::npos; i = text.find("**", i)) text.replace(i, 2, "^");
  return text;
}

void define_functions(mu::Parser& parser) {
  parser.ClearConst();
  parser.DefineConst("pi", std::numbers::pi);
  using Unary = double (*)(double);
  using Binary = double (*)(double, double);
  parser.DefineFun("floor", static_cast<Unary>(std::floor));
  parser.DefineFun("ceil", static_cast<Unary>(std::ceil));
  parser.DefineFun("round", static_cast<Unary>(std::round));
  parser.DefineFun("erf", static_cast<Unary>(std::erf));
  parser.DefineFun("pow", static_cast<Binary>(std::pow));
  parser.DefineFun("hypot", static_cast<Binary>(std::hypot));
  parser.DefineFun("mod", static_cast<Binary>([](double a, double b) { return a - b * std::floor(a / b); }));
}

double look_up(void* curve, double argument) {
  const Curve& rows = *static_cast<const Curve*>(curve);
  const auto after = std::ranges::upper_bound(rows, argument, {}, [](const auto& row) { return row[0]; });
  if (after == rows.begin() || after == rows.end()) return (after == rows.begin() ? rows.front() : rows.back())[1];
  const auto [from, to] = std::pair(after[-1], after[0]);
  return std::lerp(from[1], to[1], (argument - from[0]) / (to[0] - from[0]));
}

constexpr std::string_view variable_names = "xyztT";

std::string_view names_of(Variables variables) {
  constexpr std::array<std::string_view, 5> names = {"", "t", "xyz", "xyzt", variable_names};
  return names[static_cast<std::size_t>(variables)];
}

}  // namespace

struct Expression::Compiled {
  Formula formula;
  Variables variables = Variables::none;
  std::array<double, variable_names.size()> values{};
  std::map<std::string, Curve> tables;
  mu::Parser parser;
  std::vector<std::size_t> used;  ///< among `values`
  std::optional<double> known;    ///< the result for those
};

Expression::Expression(Formula formula, const Parameters& parameters, Variables variables)
    : compiled_(std::make_unique<Compiled>()) {
  compiled_->formula = std::move(formula);
  compiled_->variables = variables;
  const std::string& text = compiled_->formula.text;
  const auto mistake = [&](const std::string& problem, const std::string& remedy) {
    return InputError({.where = where(), .problem = fmt::format("{} in \"{}\"", problem, text), .remedy = remedy});
  };
  if (has_assignment(text)) throw mistake("there is an assignment", "Compare with ==");

  mu::Parser& parser = compiled_->parser;
  std::vector<std::string> names;
  try {
    define_functions(parser);
    for (const char letter : names_of(variables))
      parser.DefineVar(names.emplace_back(1, letter), &compiled_->values[variable_names.find(letter)]);
    for (const auto& [name, curve] : parameters.tables)
      if (variables != Variables::none && text.find(names.emplace_back(name)) != std::string::npos)
        parser.DefineFunUserData(name, look_up, &(compiled_->tables[name] = curve));
    names.emplace_back("pi");
    for (const auto& [name, value] : parameters.numbers) {
      parser.DefineConst(name, value);
      names.push_back(name);
    }
    parser.SetExpr(with_caret_powers(text));
    parser.Eval();
  } catch (const mu::ParserError& error) {
    const std::string token = error.GetToken().substr(0, error.GetToken().find(' '));
    if (token == "and" || token == "or") throw mistake("\"" + token + "\" is not an operator", "Write && or ||");
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && !token.empty() && std::isalpha(token[0]) != 0)
      throw mistake(fmt::format("\"{}\" is not known here", token), suggest(token, names));
    throw mistake(error.GetMsg(), "Correct the expression");
  }
  if (parser.GetNumResults() != 1) throw mistake("there is a list", "Write one value, with a decimal point");
  for (const auto& [name, address] : parser.GetUsedVar()) compiled_->used.push_back(variable_names.find(name));
}

Expression::Expression(Expression&&) noexcept = default;
Expression& Expression::operator=(Expression&&) noexcept = default;
Expression::~Expression() = default;

bool Expression::is_constant() const { return compiled_->used.empty(); }

const Location& Expression::where() const { return compiled_->formula.where; }

double Expression::operator()(std::span<const double> position, double time, double temperature) const {
  const auto coordinate = [&](std::size_t axis) { return axis < position.size() ? position[axis] : 0; };
  const std::array given = {coordinate(0), coordinate(1), coordinate(2), time, temperature};
  // Bits are compared, since atan2 tells -0 from 0.
  for (const std::size_t i : compiled_->used)
    if (std::bit_cast<std::uint64_t>(std::exchange(compiled_->values[i], given[i])) !=
        std::bit_cast<std::uint64_t>(given[i]))
      compiled_->known.reset();
  if (!compiled_->known) compiled_->known = compiled_->parser.Eval();
  if (std::isfinite(*compiled_->known)) return *compiled_->known;
  const std::string_view names = names_of(compiled_->variables);
  std::string place;
  if (names.starts_with('x')) place = fmt::format(" at ({:g})", fmt::join(position, ", "));
  if (names.find('t') != std::string_view::npos) place += fmt::format(", t = {:g}", time);
  if (names.ends_with('T')) place += fmt::format(", T = {:g}", temperature);
  throw InputError({.where = where(),
                    .problem = fmt::format("\"{}\" is not finite{}", compiled_->formula.text, place),
                    .remedy = "Look for a division by zero or the root of a negative number"});
}

}  // namespace amrc
