#include "input/expression.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <numbers>
#include <optional>
#include <utility>

#include "input/formula_text.hpp"

namespace amrc {
namespace {

// An undefined value, such as the root of a negative number, must reach the result as a NaN. muparser's comparisons,
// min, max and sign would drop it, so they are replaced.
constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

struct UndefinedCondition {};

template <class Operation>
double apply(double a, double b) {
  return std::isunordered(a, b) ? undefined : static_cast<double>(Operation()(a, b));
}

/// The left side may guard the right, as in "x > 5 && sqrt(x - 5) < 2". `Settles` is the truth that decides at once.
template <bool Settles>
double connect(double a, double b) {
  const auto settles = [](double value) { return !std::isnan(value) && (value != 0) == Settles; };
  if (settles(a) || settles(b)) return Settles ? 1 : 0;
  return apply<std::conditional_t<Settles, std::logical_or<>, std::logical_and<>>>(a, b);
}

double power(double base, double exponent) {
  if (exponent == 2) return base * base;
  return std::isunordered(base, exponent) ? undefined : std::pow(base, exponent);
}

double require_defined(double condition, double /*nothing*/) {
  if (std::isnan(condition)) throw UndefinedCondition();
  return condition;
}

template <class Order>
double extreme(const double* values, int count) {
  const std::span all(values, count);
  if (all.empty() || std::ranges::any_of(all, [](double value) { return std::isnan(value); })) return undefined;
  return std::ranges::min(all, Order());
}

void define_operators(mu::Parser& parser) {
  parser.EnableOptimizer(false);  // it turns x / 3 into x * (1 / 3), which rounds differently
  parser.EnableBuiltInOprt(false);
  parser.DefineOprt(condition_check, require_defined, 0);
  parser.DefineOprt("||", connect<true>, mu::prLOR);
  parser.DefineOprt("&&", connect<false>, mu::prLAND);
  parser.DefineOprt("<", apply<std::less<>>, mu::prCMP);
  parser.DefineOprt("<=", apply<std::less_equal<>>, mu::prCMP);
  parser.DefineOprt(">", apply<std::greater<>>, mu::prCMP);
  parser.DefineOprt(">=", apply<std::greater_equal<>>, mu::prCMP);
  parser.DefineOprt("==", apply<std::equal_to<>>, mu::prCMP);
  parser.DefineOprt("!=", apply<std::not_equal_to<>>, mu::prCMP);
  parser.DefineOprt("+", apply<std::plus<>>, mu::prADD_SUB);
  parser.DefineOprt("-", apply<std::minus<>>, mu::prADD_SUB);
  parser.DefineOprt("*", apply<std::multiplies<>>, mu::prMUL_DIV);
  parser.DefineOprt("/", apply<std::divides<>>, mu::prMUL_DIV);
  parser.DefineOprt("^", power, mu::prPOW, mu::oaRIGHT);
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
  parser.DefineFun("asinh", static_cast<Unary>(std::asinh));
  parser.DefineFun("sign",
                   static_cast<Unary>([](double a) { return a == 0 || std::isnan(a) ? a : std::copysign(1, a); }));
  parser.DefineFun("min", extreme<std::less<>>);
  parser.DefineFun("max", extreme<std::greater<>>);
  parser.DefineFun("pow", power);
  parser.DefineFun("hypot", static_cast<Binary>(std::hypot));
  parser.DefineFun("mod", static_cast<Binary>([](double a, double b) { return a - b * std::floor(a / b); }));
}

double look_up(void* curve, double argument) {
  if (std::isnan(argument)) return argument;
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

std::vector<std::string> known_names(const Parameters& parameters, Variables variables,
                                     std::vector<std::string> names) {
  for (const char letter : names_of(variables)) names.emplace_back(1, letter);
  for (const auto& [name, curve] : parameters.tables)
    if (variables != Variables::none) names.push_back(name);
  names.emplace_back("pi");
  for (const auto& [name, value] : parameters.numbers) names.push_back(name);
  return names;
}

double evaluate(const mu::Parser& parser) {
  try {
    return parser.Eval();
  } catch (const UndefinedCondition&) {
    return undefined;
  }
}

}  // namespace

struct Expression::Compiled {
  Formula formula;
  Variables variables = Variables::none;
  std::vector<std::string> names;  ///< of all variables, with the further ones last
  std::vector<double> values;
  std::map<std::string, Curve> tables;
  std::size_t first_field = 0;  ///< among `names`, where the case's fields follow the further variables
  std::vector<SpatialField> fields;
  mu::Parser parser;
  std::vector<std::size_t> used;  ///< among `values`
  std::optional<double> known;    ///< the result for those

  [[nodiscard]] bool has_variables() const {
    return variables != Variables::none || names.size() > variable_names.size();
  }

  /// Makes variables of the case's fields, and appends their names to `more`.
  void add_fields(const Parameters& parameters, std::vector<std::string>& more) {
    first_field = names.size();
    if (!names_of(variables).starts_with('x')) return;
    for (const auto& [name, field] : parameters.fields) {
      std::erase(more, name);
      more.push_back(name);
      names.push_back(name);
      fields.push_back(field);
    }
  }

  void sample_field(std::size_t index, std::span<const double> position) {
    if (const SpatialField& field = fields[index - first_field]) return set(index, field(position));
    throw InputError({formula.where, fmt::format("the field \"{}\" is not known before there is a mesh", names[index]),
                      "Use x, y and z here"});
  }

  /// Bits are compared, since atan2 tells -0 from 0.
  void set(std::size_t index, double value) {
    if (std::bit_cast<std::uint64_t>(std::exchange(values[index], value)) != std::bit_cast<std::uint64_t>(value))
      known.reset();
  }
};

Expression::Expression(Formula formula, const Parameters& parameters, Variables variables,
                       std::vector<std::string> more)
    : compiled_(std::make_unique<Compiled>()) {
  compiled_->formula = std::move(formula);
  compiled_->variables = variables;
  for (const char letter : variable_names) compiled_->names.emplace_back(1, letter);
  compiled_->names.insert(compiled_->names.end(), more.begin(), more.end());
  compiled_->add_fields(parameters, more);
  compiled_->values.resize(compiled_->names.size());
  std::erase_if(more, [&](const std::string& name) {
    return parameters.numbers.contains(name) || parameters.tables.contains(name);
  });
  const auto index_of = [&](const std::string& name) {
    const std::vector<std::string>& all =
        compiled_->names;  // the last one counts, so that a field wins as a parameter does
    return static_cast<std::size_t>(all.rend() - std::find(all.rbegin(), all.rend(), name) - 1);
  };
  const std::string text = parser_text(compiled_->formula);
  const auto mistake = [&](const std::string& problem, const std::string& remedy) {
    return formula_error(compiled_->formula, problem, remedy);
  };

  mu::Parser& parser = compiled_->parser;
  try {
    define_operators(parser);
    define_functions(parser);
    for (const char letter : names_of(variables))
      parser.DefineVar(std::string(1, letter), &compiled_->values[variable_names.find(letter)]);
    for (const std::string& name : more) parser.DefineVar(name, &compiled_->values[index_of(name)]);
    const Names names = names_in(text);
    for (const std::string& name : names.values)
      if (parameters.numbers.contains(name)) parser.DefineConst(name, parameters.numbers.at(name));
    for (const std::string& name : names.called)
      if (compiled_->has_variables() && parameters.tables.contains(name))
        parser.DefineFunUserData(name, look_up, &(compiled_->tables[name] = parameters.tables.at(name)));
    parser.SetExpr(text);
    evaluate(parser);
  } catch (const mu::ParserError& error) {
    const std::string token = error.GetToken().substr(0, error.GetToken().find(' '));
    if (token == "and" || token == "or") throw mistake("\"" + token + "\" is not an operator", "Write && or ||");
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && !token.empty() && std::isalpha(token[0]) != 0)
      throw mistake(fmt::format("\"{}\" is not known here", token),
                    suggest(token, known_names(parameters, variables, more)));
    throw mistake(error.GetMsg(), "Correct the expression");
  }
  if (parser.GetNumResults() > 1) throw mistake("there is a list", "Write one value, with a decimal point");
  for (const auto& [name, address] : parser.GetUsedVar()) compiled_->used.push_back(index_of(name));
}

Expression::Expression(Expression&&) noexcept = default;
Expression& Expression::operator=(Expression&&) noexcept = default;
Expression::~Expression() = default;

bool Expression::is_constant() const { return compiled_->used.empty(); }

const Location& Expression::where() const { return compiled_->formula.where; }

bool Expression::uses(std::string_view variable) const {
  return std::ranges::any_of(compiled_->used, [&](std::size_t i) { return compiled_->names[i] == variable; });
}

double Expression::with(std::span<const double> more, std::span<const double> position, double time) const {
  for (const std::size_t i : compiled_->used)
    if (i >= variable_names.size() && i < compiled_->first_field) compiled_->set(i, more[i - variable_names.size()]);
  return (*this)(position, time);
}

double Expression::operator()(std::span<const double> position, double time, double temperature) const {
  const auto coordinate = [&](std::size_t axis) { return axis < position.size() ? position[axis] : 0; };
  const std::array given = {coordinate(0), coordinate(1), coordinate(2), time, temperature};
  for (const std::size_t i : compiled_->used) {
    if (i < given.size()) compiled_->set(i, given[i]);
    if (i >= compiled_->first_field) compiled_->sample_field(i, position);
  }
  if (!compiled_->known) compiled_->known = evaluate(compiled_->parser);
  if (std::isfinite(*compiled_->known)) return *compiled_->known;
  const std::string_view names = names_of(compiled_->variables);
  std::string place;
  if (names.starts_with('x')) place = fmt::format(" at ({:g})", fmt::join(position, ", "));
  if (names.find('t') != std::string_view::npos) place += fmt::format(", t = {:g}", time);
  if (names.ends_with('T')) place += fmt::format(", T = {:g}", temperature);
  for (const std::size_t i : compiled_->used)
    if (i >= variable_names.size()) place += fmt::format(", {} = {:g}", compiled_->names[i], compiled_->values[i]);
  throw InputError({.where = where(),
                    .problem = fmt::format("\"{}\" is not finite{}", compiled_->formula.text, place),
                    .remedy = "Look for a division by zero or the root of a negative number"});
}

}  // namespace amrc
