#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace amrc {

/// A place in the user's input. The line is 0 where there is none, as for a command-line override.
struct Location {
  std::string file{};
  int line = 0;
  std::string key{};

  /// The key of the table that holds it.
  [[nodiscard]] std::string table() const {
    return key.substr(0, key.rfind('.') == std::string::npos ? 0 : key.rfind('.'));
  }
};

/// Something wrong or doubtful in the user's input. Prints as "plate.toml:14: key: problem. Remedy."
struct Mistake {
  /// What decides whether one mistake is only the echo of another.
  enum class Nature {
    other,
    missing_key,
    unknown_key,
    self_contained,  ///< it stands whatever the equations are
  };

  Location where{};
  std::string problem{};
  std::string remedy{};
  Nature nature = Nature::other;

  [[nodiscard]] std::string text() const;
};

/// The user's mistakes, one per line of what(). Our own bugs and run-time faults use other exceptions.
class InputError : public std::runtime_error {
 public:
  explicit InputError(Mistake mistake);
  explicit InputError(std::vector<Mistake> mistakes);

  [[nodiscard]] const std::vector<Mistake>& mistakes() const { return mistakes_; }

 private:
  std::vector<Mistake> mistakes_;
};

/// Collects mistakes, so that the user hears of all of them at once.
class Mistakes {
 public:
  void add(Mistake mistake) { found_.push_back(std::move(mistake)); }

  /// Runs `check` and keeps the mistakes that it throws.
  template <class Check>
  void collect(const Check& check) {
    try {
      check();
    } catch (const InputError& error) {
      found_.insert(found_.end(), error.mistakes().begin(), error.mistakes().end());
    }
  }

  [[nodiscard]] const std::vector<Mistake>& found() const { return found_; }

  void throw_if_any() const {
    if (!found_.empty()) throw InputError(found_);
  }

 private:
  std::vector<Mistake> found_;
};

/// The remedy for an unknown word: the closest of `known` if one is close, and else the whole list.
std::string suggest(std::string_view word, const std::vector<std::string>& known);

}  // namespace amrc
