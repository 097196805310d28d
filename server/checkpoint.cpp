#include "server/checkpoint.hpp"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <fstream>

#include "input/text.hpp"

namespace amrc {
namespace {

constexpr int format_version = 2;
constexpr std::string_view prefix = "step_";
constexpr std::string_view infix = "_sweep_";
constexpr std::string_view backlog_name = "backlog.pb";

std::string name_of(const Milestone& milestone) {
  const std::string name = fmt::format("{}{:06}", prefix, milestone.step);
  return milestone.sweep == 0 ? name : fmt::format("{}{}{:06}", name, infix, milestone.sweep);
}

std::optional<Milestone> parse_name(const std::string& name) {
  if (!name.starts_with(prefix)) return std::nullopt;
  const std::size_t end = std::min(name.find(infix, prefix.size()), name.size());
  const std::optional<std::int64_t> step = parse_number<std::int64_t>(name.substr(prefix.size(), end - prefix.size()));
  const std::optional<std::int64_t> sweep =
      end == name.size() ? 0 : parse_number<std::int64_t>(name.substr(end + infix.size()));
  return step && sweep ? std::optional(Milestone{*step, static_cast<int>(*sweep)}) : std::nullopt;
}

}  // namespace

std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far) {
  return crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::uint32_t checksum_of_file(const std::filesystem::path& path, std::uintmax_t length) {
  std::ifstream file(path, std::ios::binary);
  std::string buffer(std::size_t{1} << 16U, '\0');
  std::uint32_t sum = 0;
  while (file && length > 0) {
    file.read(buffer.data(), static_cast<std::streamsize>(std::min<std::uintmax_t>(buffer.size(), length)));
    sum = checksum({buffer.data(), static_cast<std::size_t>(file.gcount())}, sum);
    length -= file.gcount();
  }
  return sum;
}

std::optional<std::filesystem::path> intact_history(const JobFolder& folder, const Json& manifest) {
  const std::uintmax_t bytes = manifest.at("history_bytes");
  for (const std::filesystem::path& path : {folder.history(), folder.history_copy()}) {
    std::error_code missing;
    if (std::filesystem::file_size(path, missing) < bytes || missing) continue;
    // Earlier versions kept no checksum.
    if (!manifest.contains("history_checksum") || manifest.at("history_checksum") == checksum_of_file(path, bytes))
      return path;
  }
  return std::nullopt;
}

std::vector<Checkpoint> Checkpoint::list(const JobFolder& folder) {
  std::vector<Checkpoint> all;
  std::error_code none;
  for (const std::filesystem::path& path : std::filesystem::directory_iterator(folder.checkpoints(), none))
    if (const std::optional<Milestone> milestone = parse_name(path.filename())) all.push_back({path, *milestone});
  std::ranges::sort(all, std::greater(), &Checkpoint::milestone);
  return all;
}

Json Checkpoint::manifest() const {
  std::ifstream file(path_ / "manifest.json");
  Json stored = Json::parse(file, nullptr, false);
  if (!stored.is_object() || !stored["format"].is_number()) return {};
  if (stored["format"] > format_version)
    throw std::runtime_error("a newer version of AMRC wrote this job's checkpoint; use that version");
  return stored["checksum"] == checksum(stored["content"].dump()) ? stored["content"] : Json();
}

void Checkpoint::write_manifest(const Json& content) const {
  write_file(
      path_ / "manifest.json",
      Json{{"format", format_version}, {"checksum", checksum(content.dump())}, {"content", content}}.dump(1) + '\n');
  make_durable(path_ / "manifest.json");
}

std::vector<std::uint8_t> Checkpoint::part(const Json& manifest, std::size_t rank) const {
  // Without places, each rank has a file of its own.
  const auto [number, offset, length] = manifest.contains("places")
                                            ? manifest.at("places").at(rank).get<PartPlace>()
                                            : PartPlace{rank, 0, std::filesystem::file_size(part_path(rank))};
  std::vector<std::uint8_t> bytes(length);
  std::ifstream file(part_path(number), std::ios::binary);
  if (!file.seekg(static_cast<std::streamoff>(offset)).read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes)))
    throw std::runtime_error("cannot read " + part_path(number).string());
  return bytes;
}

std::uint32_t Checkpoint::write_parts(std::size_t file, std::span<const std::uint8_t> bytes) const {
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  write_file(part_path(file), text);
  make_durable(part_path(file));
  return checksum(text);
}

std::string Checkpoint::backlog() const { return read_file(path_ / backlog_name); }

std::uint32_t Checkpoint::write_backlog(std::string_view bytes) const {
  write_file(path_ / backlog_name, bytes);
  make_durable(path_ / backlog_name);
  return checksum(bytes);
}

bool Checkpoint::is_intact(const Json& manifest, std::size_t first, std::size_t stride) const {
  if (manifest.is_null()) return false;
  if (first == 0 && manifest.contains("backlog") && manifest.at("backlog") != checksum_of_file(path_ / backlog_name))
    return false;
  const Json& sums = manifest.at("parts");
  for (std::size_t file = first; file < sums.size(); file += stride)
    if (sums[file] != checksum_of_file(part_path(file))) return false;
  return true;
}

void Checkpoint::commit(const JobFolder& folder, const Milestone& milestone) const {
  const std::vector<Checkpoint> others = list(folder);
  for (const Checkpoint& other : others)
    if (other.milestone() >= milestone) std::filesystem::remove_all(other.path());
  make_durable(path_);
  std::filesystem::rename(path_, folder.checkpoints() / name_of(milestone));
  make_durable(folder.checkpoints());
  int earlier = 0;
  for (const Checkpoint& other : others)
    if (other.milestone() < milestone && ++earlier > 1) std::filesystem::remove_all(other.path());
}

void make_durable(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = file < 0 || fsync(file) != 0 ? errno : 0;
  if (file >= 0) close(file);
  if (error != 0 && error != EINVAL)
    throw std::system_error(error, std::generic_category(), "cannot write " + path.string());
}

void make_all_durable(const std::filesystem::path& folder, std::filesystem::file_time_type since) {
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder))
    if (entry.last_write_time() >= since) make_durable(entry.path());
  make_durable(folder);
}

}  // namespace amrc
