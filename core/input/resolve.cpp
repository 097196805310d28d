#include "input/resolve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/formula_text.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

InputError wrong_type(const Json& value, const Location& where, std::string_view wanted) {
  constexpr std::size_t longest_quote = 60;
  return InputError({.where = where,
                     .problem = valid_utf8(value.dump().substr(0, longest_quote)) + " does not fit here",
                     .remedy = fmt::format("Give {}", wanted)});
}

double resolve_number(const Json& value, const Location& where, const Parameters& parameters, const Range& range = {}) {
  if (!value.is_number() && !value.is_string()) throw wrong_type(value, where, "a number or an expression");
  const double number =
      value.is_number() ? value.get<double>() : Expression({value, where}, parameters, Variables::none)();
  if (!std::isfinite(number))
    throw InputError({.where = where, .problem = "the value is not finite", .remedy = "Give a finite number"});
  if (!range.contains(number))
    throw InputError({.where = where,
                      .problem = fmt::format("{:g} is out of range", number),
                      .remedy = "Give a value " + range.text()});
  return number;
}

Json resolve_expression(const Key& key, const Json& value, const Location& where, const Parameters& parameters) {
  if (!value.is_string()) return resolve_number(value, where, parameters, key.range);
  const Variables variables = key.kind == Kind::condition  ? Variables::position
                              : key.kind == Kind::schedule ? Variables::time
                              : key.kind == Kind::formula  ? Variables::none
                              : key.kind == Kind::property ? Variables::position_time_and_temperature
                                                           : Variables::position_and_time;
  const Expression compiles({value, where}, parameters, variables, key.variables);
  return value;
}

/// A number or, if the key may vary and this value does, the expression.
Json resolve_property(const Key& key, const Json& value, const Location& where, const Parameters& parameters) {
  if (!key.varies || !value.is_string()) return resolve_number(value, where, parameters, key.range);
  const Expression expression({value, where}, parameters, Variables::position);
  return expression.is_constant() ? Json(resolve_number(expression(), where, parameters, key.range)) : value;
}

Json resolve_list(const Key& key, const Json& value, const Location& where, const Parameters& parameters) {
  const bool paired = key.kind == Kind::rows;
  const auto is_pair = [](const Json& entry) { return entry.is_array() && entry.size() == 2; };
  if (!value.is_array() || value.empty() || (paired && !std::ranges::all_of(value, is_pair)))
    throw wrong_type(value, where, paired ? "a list of pairs, such as [[0, 0], [1, 5]]" : "a list of numbers");
  const auto number = [&](const Json& entry) { return resolve_number(entry, where, parameters, key.range); };
  Json list = Json::array();
  for (const Json& entry : value)
    list.push_back(paired ? Json::array({number(entry[0]), number(entry[1])}) : Json(number(entry)));
  return list;
}

Json resolve_points(const Key& key, const Json& value, const Location& where, const Parameters& parameters) {
  if (!value.is_array() || value.empty() || !value[0].is_array())
    throw wrong_type(value, where, "a list of points, such as [[0, 0], [1, 0.5]]");
  Json list = Json::array();
  for (const Json& entry : value)
    list.push_back(resolve_value({key.path, Kind::vector, key.meaning}, entry, where, parameters));
  return list;
}

Json resolve_choice(const Key& key, const Json& value, const Location& where) {
  const std::string word = value.is_string() ? lower_case(trim(value.get<std::string>())) : value.dump();
  if (std::ranges::find(key.choices, word) != key.choices.end()) return word;
  throw InputError({.where = where,
                    .problem = fmt::format("{} is not supported", value.dump()),
                    .remedy = fmt::format("Use one of: {}", fmt::join(key.choices, ", "))});
}

Json resolve_groups(const Json& value, const Location& where) {
  Json names = Json::array();
  for (const Json& group : value.is_array() ? value : Json::array({value})) {
    const bool whole = group.is_number() && group.get<double>() == std::round(group.get<double>());
    if (!group.is_string() && !whole) throw wrong_type(value, where, "a group's name or number");
    names.push_back(whole ? fmt::format("{:.0f}", group.get<double>()) : group.get<std::string>());
  }
  if (names.empty()) throw wrong_type(value, where, "at least one group");
  return names;
}

Json resolve_columns(const Json& value, const Location& where) {
  const auto is_column = [](const Json& entry) {
    return entry.is_string() ? !trim(entry.get<std::string>()).empty() : entry.is_number_integer() && entry > 0;
  };
  if (!value.is_array() || value.size() != 2 || !std::ranges::all_of(value, is_column))
    throw wrong_type(value, where, R"(two titles, or numbers that count from 1, such as ["Time", 3])");
  return value;
}

bool is_parameter_name(const std::string& name) {
  const auto word_character = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  const std::vector<std::string> taken = {"x", "y", "z", "t", "T", "pi"};
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
         std::ranges::all_of(name, word_character) && std::ranges::find(taken, name) == taken.end();
}

class Resolver {
 public:
  Resolver(const Document& document, Mistakes& mistakes) : document_(document), mistakes_(mistakes) {}

  Json run() {
    resolve_parameters(document_.tree().value("parameters", Json::object()));
    declare_tables(document_.tree().value("table", Json::array()));
    declare_fields(document_.tree().value("field", Json::array()));
    return resolve_table(document_.tree(), "", "");
  }

 private:
  /// Parameters may use each other in any order, so each waits for those that it names.
  void resolve_parameters(const Json& table) {
    if (!table.is_object()) throw wrong_type(table, document_.locate("parameters"), "a table of names and numbers");
    struct Pending {
      const Json* value = nullptr;
      int awaited = 0;
      std::vector<std::string> users{};
    };
    std::map<std::string, Pending> pending;
    for (const auto& item : table.items()) pending[item.key()].value = &item.value();
    std::vector<std::string> ready;
    for (auto& [name, parameter] : pending) {
      const Names names = names_in(parameter.value->is_string() ? parameter.value->get<std::string>() : "");
      for (const std::string& used : names.values)
        if (pending.contains(used)) {
          pending[used].users.push_back(name);
          ++parameter.awaited;
        }
      if (parameter.awaited == 0) ready.push_back(name);
    }
    Mistakes found;
    for (std::size_t next = 0; next < ready.size(); ++next)
      found.collect([&] {
        const Pending& parameter = pending[ready[next]];
        resolve_parameter(ready[next], *parameter.value);
        for (const std::string& user : parameter.users)
          if (--pending[user].awaited == 0) ready.push_back(user);
      });
    found.throw_if_any();
    for (const auto& [name, parameter] : pending)
      if (parameter.awaited > 0)
        found.add({document_.locate(child_key("parameters", name)), "it needs a parameter that is defined by itself",
                   "Give one of them a number"});
    found.throw_if_any();
  }

  void resolve_parameter(const std::string& name, const Json& value) {
    const Location where = document_.locate(child_key("parameters", name));
    if (!is_parameter_name(name))
      throw InputError(
          {where, "this cannot be a parameter's name", "Use letters, digits and _, and none of x, y, z, t, T and pi"});
    const double number = resolve_number(value, where, parameters_);
    parameters_.numbers[name] = number;
  }

  /// Expressions that call a table are only compiled here, so its rows are not needed yet.
  void declare_tables(const Json& tables) {
    for (std::size_t i = 0; tables.is_array() && i < tables.size(); ++i) {
      if (!tables[i].contains("name") || !tables[i]["name"].is_string()) continue;
      const std::string name = tables[i]["name"];
      if (!is_parameter_name(name) || parameters_.numbers.contains(name) ||
          !parameters_.tables.emplace(name, Curve(1)).second)
        mistakes_.add({document_.locate(child_key(child_key("table", i), "name")), "this cannot be a table's name",
                       "Use letters, digits and _, and no name of a variable, a parameter or another table"});
    }
  }

  void declare_fields(const Json& fields) {
    for (std::size_t i = 0; fields.is_array() && i < fields.size(); ++i) {
      if (!fields[i].contains("name") || !fields[i]["name"].is_string()) continue;
      const std::string name = fields[i]["name"];
      if (!is_parameter_name(name) || parameters_.numbers.contains(name) || parameters_.tables.contains(name) ||
          !parameters_.fields.try_emplace(name).second)
        mistakes_.add({document_.locate(child_key(child_key("field", i), "name")), "this cannot be a field's name",
                       "Use letters, digits and _, and no name of a variable, a parameter, a table or another field"});
    }
  }

  /// `prefix` is the table's path among the keys, with its dot; `place` is its key in the document.
  Json resolve_table(const Json& table, const std::string& prefix, const std::string& place) {
    if (!table.is_object()) throw wrong_type(table, document_.locate(place), "a table");
    std::vector<std::string> names;
    for (const Key& key : all_keys())
      if (key.table() == prefix) names.emplace_back(key.name());
    for (const auto& item : table.items())
      if (std::ranges::find(names, item.key()) == names.end())
        mistakes_.add({document_.locate(child_key(place, item.key())), "unknown key", suggest(item.key(), names),
                       Mistake::Nature::unknown_key});

    Json resolved = Json::object();
    for (const std::string& name : names) {
      const Key& key = *find_key(prefix + name);
      const std::string inner = child_key(place, name);
      mistakes_.collect([&] {
        if (table.contains(name)) {
          Json value = resolve_key(key, table[name], inner);
          resolved[name] = std::move(value);
        } else if (key.required) {
          throw InputError({document_.locate(inner), "missing", fmt::format("Add it: {}", lower_first(key.meaning)),
                            Mistake::Nature::missing_key});
        }
      });
      if (!resolved.contains(name) && !key.fallback.empty())
        resolved[name] = resolve_key(key, parse_value(std::string(key.fallback)), inner);
    }
    return resolved;
  }

  Json resolve_key(const Key& key, const Json& value, const std::string& place) {
    const std::string prefix = std::string(key.path) + '.';
    if (key.kind == Kind::parameters) return parameters_.numbers;
    if (key.kind == Kind::table) return resolve_table(value, prefix, place);
    if (key.kind != Kind::tables) return resolve_value(key, value, document_.locate(place), parameters_);
    if (!value.is_array() || (key.required && value.empty()))
      throw wrong_type(value, document_.locate(place), fmt::format("a list of tables, each headed [[{}]]", key.path));
    Json list = Json::array();
    for (const Json& entry : value) list.push_back(resolve_table(entry, prefix, child_key(place, list.size())));
    return list;
  }

  static std::string lower_first(std::string_view sentence) {
    sentence = sentence.substr(0, sentence.find('.'));
    const bool proper_name = sentence.find('\'') != std::string_view::npos;
    return proper_name ? std::string(sentence) : lower_case(sentence.substr(0, 1)) + std::string(sentence.substr(1));
  }

  const Document& document_;
  Parameters parameters_;
  Mistakes& mistakes_;
};

}  // namespace

Json resolve(const Document& document, Mistakes& mistakes) { return Resolver(document, mistakes).run(); }

Json resolve_value(const Key& key, const Json& value, const Location& where, const Parameters& parameters) {
  switch (key.kind) {
    case Kind::choice: return resolve_choice(key, value, where);
    case Kind::columns: return resolve_columns(value, where);
    case Kind::groups: return resolve_groups(value, where);
    case Kind::number: return resolve_property(key, value, where, parameters);
    case Kind::numbers:
    case Kind::rows: return resolve_list(key, value, where, parameters);
    case Kind::points: return resolve_points(key, value, where, parameters);
    case Kind::condition:
    case Kind::property:
    case Kind::schedule:
    case Kind::formula:
    case Kind::field: return resolve_expression(key, value, where, parameters);
    case Kind::flag: {
      const std::string word = value.is_string() ? lower_case(value.get<std::string>()) : value.dump();
      if (word != "true" && word != "false") throw wrong_type(value, where, "true or false");
      return word == "true";
    }
    case Kind::integer: {
      const double number = resolve_number(value, where, parameters, key.range);
      if (std::abs(number - std::round(number)) > 1e-9 * number) throw wrong_type(value, where, "a whole number");
      return std::llround(number);
    }
    case Kind::turn:
      if (!value.is_array()) return resolve_expression(key, value, where, parameters);
      [[fallthrough]];
    case Kind::vector:
    case Kind::fields: {
      if (!value.is_array() || value.size() < 2 || value.size() > 3)
        throw wrong_type(value, where, "a list with one entry per coordinate, such as [0, 1]");
      Json list = Json::array();
      for (const Json& entry : value)
        list.push_back(key.kind == Kind::vector ? resolve_property(key, entry, where, parameters)
                                                : resolve_expression(key, entry, where, parameters));
      return list;
    }
    default:
      if (!value.is_string()) throw wrong_type(value, where, "text in quotes");
      return value;
  }
}

}  // namespace amrc
