#include "support/inspection.hpp"

#include <unistd.h>

#include "input/text.hpp"
#include "support/process.hpp"

namespace amrc {

Json inspect(const std::vector<std::string>& arguments) {
  using namespace std::chrono_literals;
  const auto physical_memory = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  Command command{.arguments = {server_program("amrc-inspect")}, .memory_limit = physical_memory / 2};
  command.arguments.insert(command.arguments.end(), arguments.begin(), arguments.end());
  Process child(command);
  const std::string output = valid_utf8(std::string(trim(child.read(5min))));
  const std::optional<Exit> exit = child.wait(5s);
  if (!exit) throw Rejected("the mesh took over five minutes to read. Use a smaller one.");
  if (exit->code == exit_bad_input) throw Rejected(output);
  if (exit->signal != 0)
    throw Rejected("the mesh's reader " + exit->text() + ". The file is damaged: export it again.");
  if (!exit->succeeded()) throw std::runtime_error("amrc-inspect " + exit->text() + ": " + output);
  return Json::parse(output);
}

}  // namespace amrc
