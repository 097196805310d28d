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

Database::Database(std::filesystem::path path) : path_(std::move(path)), connection_(nullptr, sqlite3_close) { open(); }

void Database::open() {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open(path_.c_str(), &opened);
  connection_.reset(opened);
  check(status);
  sqlite3_busy_timeout(opened, 10'000);
  // With this lock the log's index lies in our memory. Otherwise it is a mapped file, which is not safe on a network's
  // file system.
  run("PRAGMA locking_mode = EXCLUSIVE");
  run("PRAGMA auto_vacuum = INCREMENTAL");
  run("PRAGMA journal_mode = WAL");
  run("PRAGMA synchronous = FULL");
  run("PRAGMA secure_delete = FAST");
  run("PRAGMA cache_spill = OFF");  // held changes must not need the disk
}

void Database::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_DONE) return;
  // SQLite reports a quota, and a full disk that NFS notices late, as failures to write or to sync.
  if (const int detail = sqlite3_extended_errcode(connection_.get());
      status == SQLITE_FULL || detail == SQLITE_IOERR_WRITE || detail == SQLITE_IOERR_FSYNC)
    throw std::system_error(ENOSPC, std::generic_category(), "cannot write the job database");
  const std::string reason = sqlite3_errmsg(connection_.get());
  if (status == SQLITE_CORRUPT || status == SQLITE_NOTADB)
    throw std::runtime_error(path_.string() + " is damaged (" + reason + "). Restore it from a backup");
  throw std::runtime_error("the job database failed: " + reason);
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

void Database::roll_back() {
  if (sqlite3_get_autocommit(connection_.get()) == 0)
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void Database::transaction(const std::function<void()>& work) {
  try {
    if (held_.empty()) run("BEGIN IMMEDIATE");
    work();
    run("COMMIT");
    held_.clear();
  } catch (...) {
    roll_back();
    if (!held_.empty()) run("BEGIN IMMEDIATE");
    for (const std::function<void()>& earlier : held_) earlier();
    throw;
  }
}

void Database::transaction_or_hold(std::function<void()> work) {
  try {
    if (held_.empty()) return transaction(work);
  } catch (const std::system_error&) {
    run("BEGIN IMMEDIATE");
  }
  held_.emplace_back(std::move(work))();
}

void Database::shrink() {
  if (holds_changes()) return;
  try {
    // A file from a version that never shrank it is rebuilt once.
    run(number("PRAGMA auto_vacuum") == 0 ? "VACUUM" : "PRAGMA incremental_vacuum");
    run("PRAGMA wal_checkpoint(TRUNCATE)");
  } catch (const std::system_error&) {
    roll_back();
  }
}

bool Database::restore_file() {
  if (holds_changes() || std::filesystem::exists(path_)) return false;
  const std::string copy = path_.string() + ".part";
  std::filesystem::remove(copy);
  run("VACUUM INTO CAST(? AS TEXT)", {copy});
  prepared_.clear();
  connection_.reset();
  std::filesystem::remove(path_.string() + "-wal");
  std::filesystem::rename(copy, path_);
  open();
  return true;
}

}  // namespace amrc
