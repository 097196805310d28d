#include "download.hpp"

#include <algorithm>
#include <regex>
#include <system_error>

namespace amrc {

Download::Download(std::filesystem::path folder) : folder_(std::move(folder)) {}

void Download::add(const v1::FileChunk& chunk) {
  if (chunk.path() != name_) {
    close_file();
    const std::filesystem::path relative = chunk.path();
    if (relative.empty() || relative.is_absolute() || std::count(relative.begin(), relative.end(), "..") > 0)
      throw std::runtime_error("the daemon sent a file from outside the results: " + chunk.path());
    name_ = chunk.path();
    std::filesystem::create_directories(partial_path().parent_path());
    file_.open(partial_path(), std::ios::binary);
  }
  file_ << chunk.data();
}

void Download::close_file() {
  if (name_.empty()) return;
  file_.close();
  if (!file_) throw std::system_error(errno, std::generic_category(), "cannot write " + (folder_ / name_).string());
  std::filesystem::rename(partial_path(), folder_ / name_);
  received_.insert(name_);
}

void Download::finish() {
  close_file();
  if (received_.empty()) return;
  std::vector<std::string> results = {"history.csv", "summary.json", "fields.pvd", "worker.log", "worker.1.log"};
  const std::regex ours(R"(step_\d{6,}((_\d+)?\.p?vtu|_[\w-]+\.csv))");
  std::error_code no_fields;
  for (const auto& entry : std::filesystem::directory_iterator(folder_ / "fields", no_fields))
    if (const std::string name = entry.path().filename(); std::regex_match(name, ours))
      results.push_back("fields/" + name);
  for (const std::string& name : results)
    if (!received_.contains(name)) std::filesystem::remove(folder_ / name);
}

}  // namespace amrc
