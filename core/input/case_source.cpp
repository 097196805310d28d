#include "input/case_source.hpp"

#include <fmt/format.h>

#include "input/document.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {
constexpr int format_version = 2;
}

Setting parse_setting(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0)
    throw InputError({.problem = fmt::format("\"{}\" is not a setting", text), .remedy = "Write KEY=VALUE"});
  return {valid_utf8(std::string(trim(text.substr(0, equals)))), valid_utf8(text.substr(equals + 1))};
}

CaseSource read_case_source(const std::filesystem::path& path, std::vector<Setting> overrides) {
  return {valid_utf8(path.string()), decode_text(read_file(path), path.string()), std::move(overrides),
          [folder = path.parent_path()](const std::string& reference) { return folder / reference; }};
}

void save_case_source(const CaseSource& source, const std::filesystem::path& input_folder) {
  Json overrides = Json::array();
  for (const auto& [key, value] : source.overrides) overrides.push_back({{"key", key}, {"value", value}});
  const Json stored = {
      {"format", format_version}, {"file_name", source.file_name}, {"text", source.text}, {"overrides", overrides}};
  write_file(input_folder / "case.json", stored.dump(2));
}

CaseSource load_case_source(const std::filesystem::path& input_folder) {
  const Json stored = Json::parse(read_file(input_folder / "case.json"));
  if (stored.at("format") > format_version) throw std::runtime_error("the job was stored by a newer version of AMRC");
  CaseSource source{.file_name = stored.at("file_name"), .text = stored.at("text")};
  for (const Json& setting : stored.at("overrides"))
    source.overrides.push_back({setting.at("key"), setting.at("value")});
  // A job keeps the defaults that it began with.
  if (stored.at("format") == 1)
    source.overrides.insert(source.overrides.end(),
                            {{"model.seed_tips", "false"}, {"adapt.accuracy", "0"}, {"adapt.taper", "false"}});
  source.locate = [input_folder](const std::string& reference) { return uploaded_file(input_folder, reference); };
  return source;
}

std::filesystem::path uploaded_file(const std::filesystem::path& input_folder, const std::string& reference) {
  return input_folder / "files" / std::filesystem::path(reference).filename();
}

}  // namespace amrc
