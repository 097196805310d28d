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

  /// Keeps every other connection out of the file.
  explicit Database(std::filesystem::path path);

  /// Runs one statement. A full disk gives a std::system_error.
  std::vector<Row> run(const char* sql, const Row& parameters = {});

  /// The first value of the first row, which must be an integer.
  std::int64_t number(const char* sql, const Row& parameters = {}) {
    return std::get<0>(run(sql, parameters).at(0).at(0));
  }

  /// Commits what `work` does, unless it throws.
  void transaction(const std::function<void()>& work);

  /// The same, but on a full disk the changes are held in memory, where reads see them, until a later transaction
  /// commits them. `work` may be done several times.
  void transaction_or_hold(std::function<void()> work);

  [[nodiscard]] bool holds_changes() const { return !held_.empty(); }

  /// Gives the space of deleted rows back to the file system, if there is room to do so.
  void shrink();

  /// If the file has been deleted while it was open, writes it again, and returns true.
  bool restore_file();

 private:
  void open();
  void check(int status) const;
  void roll_back();

  std::filesystem::path path_;
  std::vector<std::function<void()>> held_;  ///< done in a transaction that is still open
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>, std::less<>> prepared_;
};

}  // namespace amrc
