#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "input/document.hpp"
#include "server/job_folder.hpp"

namespace amrc {

/// How far a run had got when it took a checkpoint.
struct Milestone {
  std::int64_t step = 0;  ///< the last accepted one
  int sweep = 0;          ///< how many sweeps of the next step were done

  auto operator<=>(const Milestone&) const = default;
  /// For messages, such as "step 4" or "sweep 120 of step 5".
  [[nodiscard]] std::string text() const {
    return sweep == 0 ? fmt::format("step {}", step) : fmt::format("sweep {} of step {}", sweep, step + 1);
  }
};

/// The file of a checkpoint that holds a rank's part, the offset in it, and the length.
using PartPlace = std::array<std::size_t, 3>;

/// A folder with a manifest and a few files of the ranks' parts, each under a checksum. It gets its name only once it
/// is whole.
class Checkpoint {
 public:
  /// A job's, the newest first.
  static std::vector<Checkpoint> list(const JobFolder& folder);

  /// Where one is put together.
  static Checkpoint draft(const JobFolder& folder) { return {folder.checkpoints() / "draft", {}}; }

  [[nodiscard]] const Milestone& milestone() const { return milestone_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Null if it is damaged. Throws a std::runtime_error if a newer version wrote it.
  /// Its "parts" are the files' checksums, and its "places" say where each rank's part lies.
  [[nodiscard]] Json manifest() const;
  void write_manifest(const Json& content) const;

  [[nodiscard]] std::vector<std::uint8_t> part(const Json& manifest, std::size_t rank) const;
  /// Returns the file's checksum.
  [[nodiscard]] std::uint32_t write_parts(std::size_t file, std::span<const std::uint8_t> bytes) const;

  /// The events that the daemon had yet to confirm. A manifest has "backlog", their checksum, if there are any.
  [[nodiscard]] std::string backlog() const;
  [[nodiscard]] std::uint32_t write_backlog(std::string_view bytes) const;

  /// Whether every `stride`th file from `first` on is as it was written. The backlog goes with file 0.
  [[nodiscard]] bool is_intact(const Json& manifest, std::size_t first = 0, std::size_t stride = 1) const;

  /// Makes a draft the job's newest checkpoint. It keeps one earlier checkpoint, and removes the rest.
  void commit(const JobFolder& folder, const Milestone& milestone) const;

 private:
  Checkpoint(std::filesystem::path path, const Milestone& milestone) : path_(std::move(path)), milestone_(milestone) {}
  [[nodiscard]] std::filesystem::path part_path(std::size_t file) const {
    return path_ / fmt::format("part_{}.cbor", file);
  }

  std::filesystem::path path_;
  Milestone milestone_;
};

/// The CRC-32 of some bytes, after others whose own was `so_far`.
std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far = 0);

/// That of a file's first `length` bytes, or of all. A missing file counts as empty.
std::uint32_t checksum_of_file(const std::filesystem::path& path, std::uintmax_t length = UINTMAX_MAX);

/// The job's history, or else its copy, if it starts with all that it held at a checkpoint.
std::optional<std::filesystem::path> intact_history(const JobFolder& folder, const Json& manifest);

/// Waits until a file, or a folder's list of files, would survive a loss of power.
void make_durable(const std::filesystem::path& path);

/// The same for a folder and all in it that has changed since a time.
void make_all_durable(const std::filesystem::path& folder,
                      std::filesystem::file_time_type since = std::filesystem::file_time_type::min());

}  // namespace amrc
