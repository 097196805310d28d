#include "server/daemon/data_folder.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <spdlog/spdlog.h>
#include <fstream>
#include <iomanip>

#include "amrc/v1/jobs.pb.h"
#include "input/error.hpp"
#include "input/text.hpp"
#include "server/handover.hpp"

namespace amrc {
namespace {

// The version covers the tables and the layout of the job folders. Messages are stored in Protobuf's wire format, which
// later versions of them read.

void make_version_1(Database& database) {
  database.run(
      "CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, request_id BLOB UNIQUE, state INTEGER NOT NULL, job "
      "BLOB NOT NULL)");
  database.run("CREATE INDEX jobs_by_state ON jobs (state, id)");
  database.run(
      "CREATE TABLE events (job INTEGER NOT NULL, sequence INTEGER NOT NULL, kind INTEGER NOT NULL, event BLOB NOT "
      "NULL, PRIMARY KEY (job, sequence)) WITHOUT ROWID");
  database.run(
      "CREATE TABLE steering (job INTEGER NOT NULL, number INTEGER NOT NULL, request_id BLOB, steering BLOB NOT NULL, "
      "PRIMARY KEY (job, number))");
  database.run("PRAGMA user_version = 1");
}

/// Jobs can be resumed, so each knows how far its events reach.
void make_version_2(Database& database) {
  database.run("ALTER TABLE jobs ADD COLUMN position INTEGER NOT NULL DEFAULT 0");
  for (const Database::Row& row : database.run("SELECT id, job FROM jobs"))
    if (v1::Job job; job.ParseFromString(std::get<std::string>(row.at(1))) && job.step() > 0)
      database.run("UPDATE jobs SET position = ? WHERE id = ?", {position::of_snapshot(job.step()), row.at(0)});
  database.run("PRAGMA user_version = 2");
}

constexpr std::array migrations = {make_version_1, make_version_2};

/// From the file's header, or 0 if it has none. Opening it with SQLite could change it.
std::int64_t stored_version(const std::filesystem::path& database) {
  constexpr int user_version_offset = 60;
  std::ifstream file(database, std::ios::binary);
  if (std::string format; !(file >> std::setw(8) >> format) || format != "SQLite") return 0;
  std::uint32_t version = 0;
  file.seekg(user_version_offset).read(reinterpret_cast<char*>(&version), sizeof(version));
  return ntohl(version);
}

/// The highest id that has a folder, or 0.
std::int64_t last_job_in(const std::filesystem::path& jobs) {
  std::int64_t last = 0;
  std::error_code none;
  for (const std::filesystem::path& folder : std::filesystem::directory_iterator(jobs, none))
    last = std::max(last, parse_number<std::int64_t>(folder.filename().string()).value_or(0));
  return last;
}

/// A database from a backup does not know the latest jobs. Their ids are not given out again.
void pass_over_ids(Database& database, std::int64_t last_folder) {
  const std::int64_t known = database.number("SELECT coalesce(max(seq), 0) FROM sqlite_sequence");
  if (known >= last_folder) return;
  spdlog::warn("jobs.sqlite knows no job after {}, but there are folders up to jobs/{}. They are left as they are",
               known, last_folder);
  database.run("DELETE FROM sqlite_sequence");
  database.run("INSERT INTO sqlite_sequence VALUES ('jobs', ?)", {last_folder});
}

std::FILE* lock_folder(const std::filesystem::path& folder) {
  std::error_code error;
  if (std::filesystem::create_directories(folder, error))
    std::filesystem::permissions(folder, std::filesystem::perms::owner_all);
  std::FILE* file = std::fopen((folder / "lock").c_str(), "ae");
  if (file == nullptr) throw InputError({{.file = folder}, "cannot be written", "Give --data a folder of your own"});
  if (flock(fileno(file), LOCK_EX | LOCK_NB) == 0) return file;
  const std::error_code reason(errno, std::generic_category());
  std::fclose(file);
  if (reason != std::errc::operation_would_block)
    throw InputError({{.file = folder},
                      "its file system cannot lock files (" + reason.message() + ")",
                      "Use a folder on one that can; Lustre needs the mount option flock, and NFS its lock service"});
  throw InputError({{.file = folder}, "another daemon is using this folder", "Stop it, or give --data another"});
}

}  // namespace

DataFolder::DataFolder(const std::filesystem::path& path)
    : root_(std::filesystem::absolute(path)), lock_file_(nullptr, std::fclose) {
  require_known_version(stored_version(root_ / "jobs.sqlite"));
  lock_file_.reset(lock_folder(root_));
}

void DataFolder::require_known_version(std::int64_t version) const {
  if (version > std::ssize(migrations))
    throw InputError(
        {{.file = root_}, "a newer version of AMRC made this folder", "Use that version, or another folder"});
}

Database DataFolder::open_database() const {
  const std::filesystem::path file = root_ / "jobs.sqlite";
  const std::int64_t last_folder = last_job_in(root_ / "jobs");
  if (last_folder > 0 && stored_version(file) == 0)
    throw InputError({{.file = file},
                      std::filesystem::exists(file) ? "is damaged" : "is missing, although the folder has jobs",
                      "Restore it from a backup, or move the whole folder aside to start anew. Each job's results are "
                      "still in jobs/ID/results"});
  release_reserve();
  Database database(file);
  const std::int64_t version = database.number("PRAGMA user_version");
  require_known_version(version);
  database.transaction([&] {
    for (auto next = static_cast<std::size_t>(version); next < migrations.size(); ++next) migrations.at(next)(database);
    pass_over_ids(database, last_folder);
  });
  database.shrink();  // which also puts the version into the header
  std::filesystem::remove_all(staging());
  std::filesystem::create_directories(staging());
  std::filesystem::create_directories(root_ / "jobs");
  return database;
}

void DataFolder::hold_reserve() const {
  constexpr off_t bytes = off_t{2} << 20U;
  const int file = open((root_ / "reserve").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
  if (file < 0) return;
  posix_fallocate(file, 0, bytes);
  close(file);
}

void DataFolder::release_reserve() const {
  std::error_code ignored;
  std::filesystem::remove(root_ / "reserve", ignored);
}

}  // namespace amrc
