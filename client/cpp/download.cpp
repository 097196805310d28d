#include "download.hpp"

#include <algorithm>
#include <regex>
#include <system_error>
#include <utility>

#include "input/document.hpp"

namespace amrc {
namespace {

/// The names of the line probes of the run whose results a folder holds.
std::set<std::string> line_probes_in(const std::filesystem::path& folder) {
  const Json summary = Json::parse(std::ifstream(folder / "summary.json"), nullptr, false);
  const Json::json_pointer probes("/case/probe");
  std::set<std::string> names;
  if (summary.is_object() && summary.contains(probes))
    for (const Json& probe : summary.at(probes))
      if (probe.contains("from") && probe.contains("name") && probe.at("name").is_string())
        names.insert(probe.at("name"));
  return names;
}

/// The files that a run may have left in a folder, and none of the user's own.
std::vector<std::string> results_in(const std::filesystem::path& folder) {
  std::vector<std::string> results = {"history.csv", "summary.json", "fields.pvd",  "cracks.csv",
                                      "cracks.vtp",  "worker.log",   "worker.1.log"};
  const std::set<std::string> probes = line_probes_in(folder);
  const std::regex frame(R"(step_\d{6,}(?:_unfinished)?(?:(?:_\d+)?\.vtu|\.pvtu|_([\w-]+)\.csv))");
  std::error_code no_fields;
  for (const auto& entry : std::filesystem::directory_iterator(folder / "fields", no_fields)) {
    const std::string name = entry.path().filename();
    if (std::smatch parts; std::regex_match(name, parts, frame) && (!parts[1].matched || probes.contains(parts[1])))
      results.push_back("fields/" + name);
  }
  return results;
}

}  // namespace

Download::Download(std::filesystem::path folder) : folder_(std::move(folder)) {}

void Download::add(const v1::FileChunk& chunk) {
  if (chunk.path() != name_) {
    close_file();
    const std::filesystem::path relative = chunk.path();
    if (relative.empty() || relative.is_absolute() || std::count(relative.begin(), relative.end(), "..") > 0)
      throw std::runtime_error("the daemon sent a file from outside the results: " + chunk.path());
    name_ = chunk.path();
    received_.insert(name_);
    std::filesystem::create_directories(partial_path(name_).parent_path());
    file_.open(partial_path(name_), std::ios::binary);
  }
  file_ << chunk.data();
}

void Download::close_file() {
  if (name_.empty()) return;
  file_.close();
  if (!file_) throw std::system_error(errno, std::generic_category(), "cannot write " + (folder_ / name_).string());
}

void Download::discard() {
  file_ = {};
  name_.clear();
  std::error_code ignored;
  for (const std::string& name : std::exchange(received_, {})) std::filesystem::remove(partial_path(name), ignored);
}

bool Download::finish() {
  close_file();
  if (!received_.contains("history.csv") && std::filesystem::exists(folder_ / "history.csv")) return false;
  if (received_.empty()) return true;
  for (const std::string& name : results_in(folder_))
    if (!received_.contains(name)) std::filesystem::remove(folder_ / name);
  for (const std::string& name : received_) std::filesystem::rename(partial_path(name), folder_ / name);
  received_.clear();
  return true;
}

}  // namespace amrc
