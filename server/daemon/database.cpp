#include "server/daemon/database.hpp"

#include <sqlite3.h>

#include <stdexcept>
#include <system_error>

namespace amrc {
namespace {

Database::Value column_value(sqlite3_stmt* statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_INTEGER)
    return std::int64_t{sqlite3_column_int64(statement, column)};
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
  return bytes == nullptr ? std::string() : std::string(bytes, sqlite3_column_bytes(statement, column));
}

}  // namespace

Database::Database(const std::filesystem::path& path) : connection_(nullptr, sqlite3_close) {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open(path.c_str(), &opened);
  connection_.reset(opened);
  check(status);
  sqlite3_busy_timeout(opened, 10'000);
}

void Database::check(int status) const {
  if (status == SQLITE_FULL) throw std::system_error(ENOSPC, std::generic_category(), "cannot write the job database");
  if (status != SQLITE_OK && status != SQLITE_DONE)
    throw std::runtime_error(std::string("the job database failed: ") + sqlite3_errmsg(connection_.get()));
}

std::vector<Database::Row> Database::run(const char* sql, const Row& parameters) {
  auto known = prepared_.find(sql);
  if (known == prepared_.end()) {
    sqlite3_stmt* made = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql, -1, &made, nullptr));
    known = prepared_.try_emplace(sql, made, sqlite3_finalize).first;
  }
  sqlite3_stmt* statement = known->second.get();
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> in_use(statement, sqlite3_reset);
  int position = 0;
  for (const Value& value : parameters) {
    const auto* bytes = std::get_if<std::string>(&value);
    check(bytes == nullptr ? sqlite3_bind_int64(statement, ++position, std::get<std::int64_t>(value))
                           : sqlite3_bind_blob64(statement, ++position, bytes->data(), bytes->size(), SQLITE_STATIC));
  }
  std::vector<Row> rows;
  int status = SQLITE_OK;
  while ((status = sqlite3_step(statement)) == SQLITE_ROW) {
    Row& row = rows.emplace_back();
    for (int column = 0; column < sqlite3_column_count(statement); ++column)
      row.push_back(column_value(statement, column));
  }
  check(status);
  return rows;
}

void Database::transaction(const std::function<void()>& work) {
  run("BEGIN IMMEDIATE");
  try {
    work();
    run("COMMIT");
  } catch (...) {
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    throw;
  }
}

}  // namespace amrc
