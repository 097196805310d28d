#include "server/daemon/slurm_commands.hpp"

#include <algorithm>
#include <regex>
#include <set>

#include "input/error.hpp"
#include "input/text.hpp"
#include "server/daemon/launcher.hpp"

namespace amrc::slurm {
namespace {

using namespace std::chrono_literals;

/// sbatch has one exit code for all failures, so only its words tell them apart.
bool will_pass(const std::string& complaint) {
  static const std::regex passing(
      "timed out|unable to contact|connect(ion)? (failure|refused|reset)|zero bytes|(send|receive) failure|standby "
      "mode|"
      "temporarily|try again|inactive or drain|drained|submissions? (is |are )?disabled|submit ?(job )?limit|"
      "(max|grp)submit|too many",
      std::regex::icase);
  // A limit on what one job may ask for comes with the same sentence as a limit on the number of jobs.
  static const std::regex lasting(
      R"((QOS|Assoc)(Max\w+Per(Job|Node)|Min[A-Z]|Grp(Cpu|Mem|Node|GRES))|QOSMax(Cpu|Node|Mem|GRES))");
  return std::regex_search(complaint, passing) && !std::regex_search(complaint, lasting);
}

}  // namespace

std::string run(Command command) {
  // These would filter the listing, or change what is submitted and where.
  command.withheld = {"SQUEUE_", "SCANCEL_", "SACCT_", "SBATCH_CLUSTERS=", "SBATCH_ARRAY_INX=", "SBATCH_WAIT="};
  Process child(command);
  std::string output(trim(child.read(2min)));
  const std::optional<Exit> exit = child.wait(1s);
  if (exit && exit->succeeded()) return output;
  const std::string complaint = fmt::format("{} failed: {}", command.arguments.front(), exit ? output : "no answer");
  if (!exit || will_pass(output)) throw TryLater(complaint);
  throw std::runtime_error(complaint);
}

void check_options(const std::vector<std::string>& options) {
  for (const std::string& option : options) {
    const std::string name = option.substr(0, option.starts_with("--") ? option.find('=') : 2);
    // Long options may be cut short.
    const auto is_meant = [&](std::string_view whole) {
      return name.size() > 2 ? whole.starts_with(name) : whole == name;
    };
    if (std::ranges::any_of(std::array{"--job-name", "-J", "--clusters", "-M", "--array", "-a", "--wait", "-W",
                                       "--wrap", "--test-only"},
                            is_meant))
      throw InputError({{.key = "--slurm-option=" + option},
                        "the daemon could not follow a job that is submitted with this option",
                        "Leave it out, and run the daemon on the cluster that is to run the jobs"});
  }
}

std::optional<int> parse_time_limit(const std::string& text) {
  std::smatch parts;
  if (!std::regex_match(text, parts, std::regex(R"((?:(\d{1,4})-)?(\d{1,5})(?::(\d{1,5}))?(?::(\d{1,5}))?)")))
    return std::nullopt;
  const auto part = [&](std::size_t index) { return parts[index].matched ? std::stoi(parts[index]) : 0; };
  const bool starts_with_hours = parts[1].matched || parts[4].matched;
  const int seconds =
      starts_with_hours ? ((24 * part(1) + part(2)) * 60 + part(3)) * 60 + part(4) : 60 * part(2) + part(3);
  return seconds > 0 ? std::optional(seconds) : std::nullopt;
}

std::map<std::string, ListedJob> list_jobs() {
  const std::string listing = run({{"squeue", "--noheader", "--me", "--all", "--states=all", "--format=%T|%l|%j|%Z"}});
  std::map<std::string, ListedJob> jobs;
  for (const std::string_view line : split(listing, '\n'))
    if (const std::vector<std::string_view> fields = split(line, '|');
        fields.size() >= 4 && fields[2].starts_with("amrc-"))
      jobs[std::string(fields[2])] = {std::string(fields[0]), parse_time_limit(std::string(fields[1])),
                                      std::string(line.substr(fields[3].data() - line.data()))};
  return jobs;
}

bool has_ended(const std::string& state) {
  static const std::set<std::string> ends = {"BOOT_FAIL", "CANCELLED",     "COMPLETED", "DEADLINE", "FAILED",
                                             "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"};
  return ends.contains(state);
}

std::optional<std::string> recorded_end(const std::string& name) {
  try {
    const std::string record = run({{"sacct", "--noheader", "--parsable2", "--allocations", "--format=State",
                                     "--starttime=now-7days", "--name=" + name}});
    const std::string state = record.substr(0, record.find_first_of(" \n"));  // as in "CANCELLED by 1000"
    return has_ended(state) ? std::optional(state) : std::nullopt;
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

}  // namespace amrc::slurm
