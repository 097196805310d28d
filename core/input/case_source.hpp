#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace amrc {

/// One KEY=VALUE, as given to --set or to steering.
struct Setting {
  std::string key;
  std::string value;
};

/// A case before it is parsed: all that a job needs, apart from the files that the text names.
struct CaseSource {
  std::string file_name{};  ///< for messages and the default name; never opened
  std::string text{};       ///< UTF-8
  std::vector<Setting> overrides{};

  /// Where a file that the text names is to be found. Without it, none is.
  std::function<std::filesystem::path(const std::string& reference)> locate{};
};

/// Splits "KEY=VALUE". Throws an InputError if it has another form.
Setting parse_setting(const std::string& text);

CaseSource read_case_source(const std::filesystem::path& path, std::vector<Setting> overrides = {});

/// A job folder keeps its case as "case.json" beside the uploaded files, which go by their last path component.
void save_case_source(const CaseSource& source, const std::filesystem::path& input_folder);
CaseSource load_case_source(const std::filesystem::path& input_folder);
std::filesystem::path uploaded_file(const std::filesystem::path& input_folder, const std::string& reference);

}  // namespace amrc
