#include "server/worker/result_guard.hpp"

#include <fstream>
#include <set>

#include "input/text.hpp"
#include "server/checkpoint.hpp"

namespace amrc {

/// The ranks share the reading.
std::vector<std::uint32_t> ResultGuard::checksums_of(const std::vector<std::string>& names) const {
  std::vector<double> sums(names.size());
  for (std::size_t file = comm_.rank(); file < names.size(); file += comm_.size())
    sums[file] = checksum_of_file(folder_.results() / "fields" / names[file]);
  comm_.sum(sums);
  return {sums.begin(), sums.end()};
}

void ResultGuard::resume_history(const Json& manifest, std::vector<std::string>& warnings) {
  std::filesystem::path source;
  if (!manifest.empty()) source = intact_history(folder_, manifest).value();
  if (source == folder_.history_copy()) {
    std::filesystem::copy_file(source, folder_.history(), std::filesystem::copy_options::overwrite_existing);
    warnings.emplace_back("history.csv was damaged or missing, and has been restored from the job's own copy");
  }
  std::filesystem::remove(folder_.history_copy());
  if (manifest.empty()) return;
  std::filesystem::resize_file(folder_.history(), manifest.at("history_bytes"));
  copy_new_history();
}

ResultGuard::Findings ResultGuard::resume(const Json& manifest) {
  Findings findings;
  if (comm_.is_root()) resume_history(manifest, findings.warnings);

  const auto listed = manifest.value("field_checksums", std::vector<std::pair<std::string, std::uint32_t>>());
  std::vector<std::string> names;
  std::ranges::transform(listed, std::back_inserter(names), [](const auto& file) { return file.first; });
  const std::vector<std::uint32_t> found = checksums_of(names);
  std::map<std::int64_t, std::string> spoilt;  // a file of each such step
  for (std::size_t file = 0; file < names.size(); ++file)
    if (found[file] != listed[file].second) spoilt.emplace(FieldSeries::step_of(names[file]).value(), names[file]);
  for (const auto& file : listed)
    if (!spoilt.contains(FieldSeries::step_of(file.first).value())) field_checksums_.insert(file);
  for (const Json& frame : manifest.value("frames", Json::array()))
    if (!spoilt.contains(frame.at(0))) findings.frames.push_back({frame.at(0), frame.at(1), frame.at(2)});
  if (!spoilt.empty())
    findings.warnings.push_back(
        fmt::format("the fields of {} step(s) are damaged or missing, first fields/{}; fields.pvd leaves them out",
                    spoilt.size(), spoilt.begin()->second));
  return findings;
}

void ResultGuard::copy_new_history() {
  std::ifstream history(folder_.history(), std::ios::binary);
  history.seekg(static_cast<std::streamoff>(history_bytes_));
  const std::string added(std::istreambuf_iterator<char>(history), {});
  if (!history || std::filesystem::file_size(folder_.history()) < history_bytes_)
    throw std::runtime_error("history.csv was removed or cut short while the job ran. Resume the job to restore it");
  if (!(std::ofstream(folder_.history_copy(), std::ios::binary | std::ios::app) << added << std::flush))
    throw std::system_error(errno, std::generic_category(), "cannot write " + folder_.history_copy().string());
  history_bytes_ += added.size();
  history_checksum_ = checksum(added, history_checksum_);
}

void ResultGuard::describe(const std::vector<FieldSeries::Entry>& frames, Json& manifest) {
  std::set<std::int64_t> steps;
  manifest["frames"] = Json::array();
  for (const FieldSeries::Entry& frame : frames) {
    steps.insert(frame.step);
    manifest["frames"].push_back({frame.step, frame.time, frame.file});
  }
  std::string lines;
  if (comm_.is_root()) {
    copy_new_history();
    for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder_.results() / "fields"))
      if (const std::string name = file.filename(); steps.contains(FieldSeries::step_of(name).value_or(0)) &&
                                                    !name.ends_with(".part") && !field_checksums_.contains(name))
        lines += name + '\n';
  }
  const std::vector<char> shared = comm_.broadcast(std::vector(lines.begin(), lines.end()));
  std::vector<std::string> names;
  for (const std::string_view name : split({shared.data(), shared.size()}, '\n'))
    if (!name.empty()) names.emplace_back(name);
  const std::vector<std::uint32_t> sums = checksums_of(names);
  for (std::size_t file = 0; file < names.size(); ++file) field_checksums_[names[file]] = sums[file];

  manifest["history_bytes"] = history_bytes_;
  manifest["history_checksum"] = history_checksum_;
  Json& listed = manifest["field_checksums"] = Json::array();
  for (const auto& [name, sum] : field_checksums_) listed.push_back(Json::array({name, sum}));
}

}  // namespace amrc
