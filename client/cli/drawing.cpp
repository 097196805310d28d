// The commands that draw. Python does that, with Matplotlib.

#include <fmt/format.h>

#include "client/cli/report.hpp"
#include "input/table_file.hpp"
#include "input/text.hpp"
#include "support/inspection.hpp"
#include "support/process.hpp"
#include "support/scratch.hpp"

namespace amrc::cli {
namespace {

/// The measured curve as plain rows. It is read as a case's table is, so a testing machine's export will do.
std::string measured_rows(const Drawing& drawing) {
  if (!std::filesystem::is_regular_file(drawing.measured))
    throw InputError({{.key = "--measured " + drawing.measured.string()}, "there is no such file", "Check its path"});
  std::vector<TableColumn> columns;
  for (const std::string& column : drawing.columns) {
    const std::int64_t number = parse_number<std::int64_t>(column).value_or(0);
    columns.push_back(number > 0 ? TableColumn{.number = static_cast<std::size_t>(number)}
                                 : TableColumn{.title = column});
  }
  std::string rows = "x,y\n";
  for (const auto& [x, y] : read_table(read_file(drawing.measured), drawing.measured, columns))
    rows += fmt::format("{},{}\n", drawing.scale.at(0) * x, drawing.scale.at(1) * y);
  return rows;
}

/// Returns the paths of the files that were written, one per line.
std::string draw(const char* what, const Options& options) {
  using namespace std::chrono_literals;
  // Debian's packages serve its own Python, which need not be the first on the PATH.
  const char* python = std::getenv("AMRC_PYTHON");
  if (python == nullptr) python = std::filesystem::exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
  const Drawing& wanted = options.drawing;
  const ScratchFolder scratch;
  const std::filesystem::path measured = wanted.measured.empty() ? "" : scratch.path() / "measured.csv";
  if (!measured.empty()) write_file(measured, measured_rows(wanted));
  Process drawing({.arguments = {python, "-P", "-m", "amrc_plot", what, options.subject,
                                 options.out.empty() ? options.subject : options.out.string(), wanted.format,
                                 wanted.force, wanted.against, measured},
                   .environment = {{"PYTHONPATH", shared_file("plot")}, {"PYTHONDONTWRITEBYTECODE", "1"}}});
  std::string output(trim(drawing.read(24h)));
  const Exit exit = drawing.wait(1min).value_or(Exit{.code = exit_failure});
  if (exit.code == exit_bad_input) throw Rejected(output);
  if (!exit.succeeded()) throw std::runtime_error(output);
  return output;
}

}  // namespace

int plot(const Options& options) {
  const std::string paths = draw("plot", options);
  options.json ? print_json({{"pictures", split(paths, '\n')}}) : fmt::print("{}\n", printable(paths));
  return exit_success;
}

int html_report(const Options& options) {
  const std::string path = draw("report", options);
  options.json ? print_json({{"report", path}}) : fmt::print("{}\n", printable(path));
  return exit_success;
}

}  // namespace amrc::cli
