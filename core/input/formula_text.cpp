#include "input/formula_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "input/text.hpp"

namespace amrc {
namespace {

bool is_word_letter(unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_' || letter == '.'; }

bool is_name(std::string_view token) {
  return !token.empty() && (std::isalpha(static_cast<unsigned char>(token[0])) != 0 || token[0] == '_');
}

bool is_one_of(std::string_view token, std::initializer_list<std::string_view> choices) {
  return std::ranges::find(choices, token) != choices.end();
}

/// Words, numbers and operators. The sign of an exponent splits its number.
std::vector<std::string_view> tokens_of(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (text = trim(text); !text.empty(); text = trim(text.substr(tokens.back().size()))) {
    const auto word = static_cast<std::size_t>(std::ranges::find_if_not(text, is_word_letter) - text.begin());
    const bool is_pair = is_one_of(text.substr(0, 2), {"<=", ">=", "==", "!=", "&&", "||", "**"});
    tokens.push_back(text.substr(0, is_pair ? 2 : std::max<std::size_t>(word, 1)));
  }
  return tokens;
}

/// "10 < x < 20" would compare 20 with the 0 or 1 of the first comparison.
bool chains_comparisons(const std::vector<std::string_view>& tokens) {
  std::vector<int> comparisons = {0};  // in the present operand of each open bracket
  for (const std::string_view token : tokens) {
    if (token == "(") comparisons.push_back(0);
    if (token == ")" && comparisons.size() > 1) comparisons.pop_back();
    if (is_one_of(token, {"&&", "||", "?", ":", ","})) comparisons.back() = 0;
    if (is_one_of(token, {"<", "<=", ">", ">=", "==", "!="}) && ++comparisons.back() > 1) return true;
  }
  return false;
}

/// "x == 1 || 2" would be true everywhere.
bool joins_bare_number(const std::vector<std::string_view>& tokens) {
  const auto is_logical = [](std::string_view token) { return is_one_of(token, {"&&", "||"}); };
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (!parse_number<double>(tokens[i])) continue;
    const std::size_t first = i > 0 && tokens[i - 1] == "-" ? i - 1 : i;
    const std::string_view before = first > 0 ? tokens[first - 1] : "(";
    const std::string_view after = i + 1 < tokens.size() ? tokens[i + 1] : ")";
    if (is_logical(before) && (is_logical(after) || is_one_of(after, {")", "?", ":", ","}))) return true;
    if (is_logical(after) && before == "(") return true;
  }
  return false;
}

}  // namespace

Names names_in(std::string_view text) {
  const std::vector<std::string_view> tokens = tokens_of(text);
  Names names;
  for (std::size_t i = 0; i < tokens.size(); ++i)
    if (is_name(tokens[i]))
      (i + 1 < tokens.size() && tokens[i + 1] == "(" ? names.called : names.values).emplace(tokens[i]);
  return names;
}

std::string parser_text(const Formula& formula) {
  const std::vector<std::string_view> tokens = tokens_of(formula.text);
  const auto has = [&](std::string_view token) { return std::ranges::find(tokens, token) != tokens.end(); };
  if (has("=")) throw formula_error(formula, "there is an assignment", "Compare with ==");
  if (has(condition_check)) throw formula_error(formula, "there is a #", "Put comments outside the quotes");
  if (chains_comparisons(tokens))
    throw formula_error(formula, "two comparisons are chained", "Join them by &&, as in 10 < x && x < 20");
  if (joins_bare_number(tokens))
    throw formula_error(formula, "a number stands for a condition", "Compare on both sides, as in x == 1 || x == 2");

  std::string text;
  std::string_view last;
  for (const std::string_view token : tokens) {
    const bool is_call = token == "(" && is_name(last);
    if (!last.empty() && token.data() != last.data() + last.size() && !is_call) text += ' ';
    if (token == "?") text += fmt::format("{}0", condition_check);
    text += token == "**" ? "^" : token;
    last = token;
  }
  return text;
}

InputError formula_error(const Formula& formula, const std::string& problem, const std::string& remedy) {
  return InputError({formula.where, valid_utf8(fmt::format("{} in \"{}\"", problem, formula.text)), remedy});
}

}  // namespace amrc
