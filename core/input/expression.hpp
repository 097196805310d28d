#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "input/error.hpp"

namespace amrc {

/// Rows of an argument and a value, by ascending argument. It is linear between them, and constant beyond.
using Curve = std::vector<std::array<double, 2>>;

/// A value at each position, such as the grey level of a picture. Throws an InputError where it has none.
using SpatialField = std::function<double(std::span<const double> position)>;

/// The names that a case defines for its expressions.
struct Parameters {
  std::map<std::string, double> numbers{};
  std::map<std::string, Curve> tables{};  ///< functions, for expressions that have variables
  std::map<std::string, SpatialField>
      fields{};  ///< variables, wherever x is one. They are empty until the mesh is read
};

/// An expression as the user wrote it.
struct Formula {
  std::string text{};
  Location where{};
};

/// What an expression may use besides the parameters.
enum class Variables { none, time, position, position_and_time, position_time_and_temperature };

/// When a load is taken: the time, and the value of `factor` in a case under control.
struct Instant {
  double time = 0;
  double factor = 0;
};

/// A compiled formula. It is evaluated anew only when a variable that it uses has changed. Not for use from two threads
/// at once.
class Expression {
 public:
  /// Throws an InputError for bad syntax, an unknown name, an assignment or a list.
  /// `more` names further variables. A parameter of the same name wins over one of them.
  Expression(Formula formula, const Parameters& parameters, Variables variables, std::vector<std::string> more = {});
  Expression(Expression&& other) noexcept;
  Expression& operator=(Expression&& other) noexcept;
  ~Expression();

  /// The value at `position` (missing coordinates are 0). Throws an InputError if it is not finite.
  [[nodiscard]] double operator()(std::span<const double> position = {}, double time = 0, double temperature = 0) const;

  /// The same with values for the further variables, in their order.
  [[nodiscard]] double with(std::span<const double> more, std::span<const double> position = {}, double time = 0) const;
  /// For a load, whose one further variable is `factor`.
  [[nodiscard]] double operator()(std::span<const double> position, const Instant& instant) const {
    return with({&instant.factor, 1}, position, instant.time);
  }
  /// Whether it depends on this variable.
  [[nodiscard]] bool uses(std::string_view variable) const;
  [[nodiscard]] bool is_constant() const;
  [[nodiscard]] const Location& where() const;

 private:
  struct Compiled;
  std::unique_ptr<Compiled> compiled_;
};

}  // namespace amrc
