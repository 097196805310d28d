#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace amrc {

/// An SQLite connection, for one thread at a time. Values are always bound, never spliced into the text.
class Database {
 public:
  /// A string is stored as its bytes.
  using Value = std::variant<std::int64_t, std::string>;
  using Row = std::vector<Value>;

  explicit Database(const std::filesystem::path& path);

  /// Runs one statement. A full disk gives a std::system_error.
  std::vector<Row> run(const char* sql, const Row& parameters = {});

  /// The first value of the first row, which must be an integer.
  std::int64_t number(const char* sql, const Row& parameters = {}) {
    return std::get<0>(run(sql, parameters).at(0).at(0));
  }

  /// Commits what `work` does, unless it throws.
  void transaction(const std::function<void()>& work);

 private:
  void check(int status) const;

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>, std::less<>> prepared_;
};

}  // namespace amrc
