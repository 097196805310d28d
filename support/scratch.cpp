#include "support/scratch.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <mutex>
#include <random>
#include <set>
#include <system_error>

namespace amrc {
namespace {

std::mutex existing_mutex;
std::set<std::filesystem::path> existing;

}  // namespace

ScratchFolder::ScratchFolder(const std::filesystem::path& prefix) {
  std::string name = prefix.string() + "XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), "cannot write in " + prefix.parent_path().string());
  path_ = name;
  const std::lock_guard lock(existing_mutex);
  existing.insert(path_);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
  const std::lock_guard lock(existing_mutex);
  existing.erase(path_);
}

void ScratchFolder::remove_all() {
  const std::lock_guard lock(existing_mutex);
  std::error_code ignored;
  for (const std::filesystem::path& path : existing) std::filesystem::remove_all(path, ignored);
}

std::string random_token() {
  std::random_device source("/dev/urandom");
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", source(), source(), source(), source());
}

}  // namespace amrc
