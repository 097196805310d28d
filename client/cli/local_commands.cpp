#include <fmt/format.h>

#include "client/cli/report.hpp"
#include "input/keys.hpp"
#include "input/text.hpp"
#include "support/inspection.hpp"
#include "support/process.hpp"

namespace amrc::cli {
namespace {

std::string extent_of(const Json& part) {
  return fmt::format("[{:g}] to [{:g}]", fmt::join(part.at("from").get<std::vector<double>>(), ", "),
                     fmt::join(part.at("to").get<std::vector<double>>(), ", "));
}

void print_group(const Json& group) {
  constexpr std::array members = {"points", "edges", "triangles", "tetrahedra"};
  constexpr std::array measures = {"", "length", "area", "volume"};
  const std::size_t dimension = group.at("dimension");
  std::string line = fmt::format("{} ({}): {} {}", printable(group.at("name")), group.at("number").dump(),
                                 group.at("size").dump(), members.at(dimension));
  if (group.contains("from") && dimension > 0)
    line += fmt::format(", {} {:g}", measures.at(dimension), group.at("measure").get<double>());
  if (group.contains("from")) line += ", from " + extent_of(group);
  fmt::print("group      {}\n", line);
}

void print_mesh(const Json& mesh) {
  const Json& sizes = mesh.at("sizes");
  fmt::print("dimension  {}\nnodes      {}\ncells      {}\n", mesh.at("dimension").dump(), mesh.at("nodes").dump(),
             mesh.at("cells").dump());
  fmt::print("extent     {}\n", extent_of(mesh));
  fmt::print("cell size  {:.3g} to {:.3g}, median {:.3g}\n", sizes.at("min").get<double>(),
             sizes.at("max").get<double>(), sizes.at("median").get<double>());
  for (const Json& group : mesh.at("groups")) print_group(group);
}

const std::map<std::string, std::string>& example_texts() {
  static const std::map<std::string, std::string> texts = {
#include "examples.inc"
  };
  return texts;
}

/// An example opens with a comment that says what it is.
std::string first_line(const std::string& text) { return text.substr(2, text.find('\n') - 2); }

}  // namespace

int check(const Options& options) {
  std::vector<std::string> arguments = {"case", options.subject};
  arguments.insert(arguments.end(), options.settings.begin(), options.settings.end());
  const Json report = inspect(arguments);
  for (const Json& warning : report.at("warnings")) warn(warning);
  if (options.json) {
    print_json(report);
    return exit_success;
  }
  fmt::print("{} is valid\n", printable(options.subject));
  print_mesh(report);
  int index = 0;
  for (const Json& boundary : report.at("boundaries"))
    fmt::print("boundary   [{}] {}: {} node(s), {} {:g}\n", index++, printable(boundary.at("name")),
               boundary.at("nodes").dump(), report.at("dimension") == 2 ? "length" : "area",
               boundary.at("area").get<double>());
  index = 0;
  for (const Json& material : report.at("materials")) {
    fmt::print("material   [{}]: {} {:g}\n", index++, report.at("dimension") == 2 ? "area" : "volume",
               material.at("volume").get<double>());
    const auto stress = [](const Json& value) {
      return value.is_null() ? "no stress" : fmt::format("{:.4g}", value.get<double>());
    };
    for (const auto& [state, onset] : material.at("strengths").items())
      fmt::print("           in {}, damage starts at {}; its surface has {}\n", state, stress(onset.at("real")),
                 stress(onset.at("given")));
  }
  const auto gigabytes = [&](const char* key) { return report.at(key).get<double>() / 1e9; };
  fmt::print("memory     about {:.2g} GB\nall fine   {} cells, about {:.3g} GB\nsteps      {}\n",
             gigabytes("memory_bytes"), report.at("refined_cells").dump(), gigabytes("refined_memory_bytes"),
             report.at("steps").dump());
  return exit_success;
}

int mesh(const Options& options) {
  std::vector<std::string> arguments = {"mesh", options.subject, options.out};
  arguments.insert(arguments.end(), options.settings.begin(), options.settings.end());
  const Json report = inspect(arguments);
  for (const Json& warning : report.at("warnings")) warn(warning);
  options.json ? print_json(report) : print_mesh(report);
  return exit_success;
}

int examples(const Options& options) {
  std::vector<std::string> names;
  Json list = Json::array();
  for (const auto& [name, text] : example_texts()) {
    if (options.subject == name || options.subject == name + ".toml") {
      options.json ? print_json({{"name", name}, {"text", text}}) : fmt::print("{}", text);
      return exit_success;
    }
    names.push_back(name);
    list.push_back({{"name", name}, {"description", first_line(text)}});
  }
  if (!options.subject.empty())
    throw InputError({.problem = fmt::format("there is no example \"{}\"", options.subject),
                      .remedy = suggest(options.subject, names)});
  if (options.json) {
    print_json(list);
  } else {
    for (const auto& [name, text] : example_texts()) fmt::print("{:<30} {}\n", name, first_line(text));
  }
  return exit_success;
}

int keys(const Options& options) {
  options.json ? print_json({{"markdown", key_reference()}}) : fmt::print("{}", key_reference());
  return exit_success;
}

}  // namespace amrc::cli
