#include "server/worker/checkpointer.hpp"
#include "parallel/writing_team.hpp"

namespace amrc {

Checkpointer::Checkpointer(JobFolder folder, const Communicator& comm) : folder_(std::move(folder)), comm_(comm) {}

std::optional<Checkpointer::Found> Checkpointer::find(std::vector<std::string>& damaged) {
  for (const Checkpoint& checkpoint : Checkpoint::list(folder_)) {
    Json manifest = checkpoint.manifest();
    const bool is_intact = !comm_.any(!checkpoint.is_intact(manifest, comm_.rank(), comm_.size()));
    if (is_intact && !comm_.any(comm_.is_root() && !intact_history(folder_, manifest))) {
      milestone_ = checkpoint.milestone();
      return Found{checkpoint, std::move(manifest)};
    }
    damaged.push_back((is_intact ? "history.csv before the checkpoint of " : "the checkpoint of ") +
                      checkpoint.milestone().text());
    if (comm_.is_root()) std::filesystem::remove_all(checkpoint.path());
  }
  return std::nullopt;
}

void Checkpointer::write(Simulation& simulation, Json manifest, const std::string& backlog) {
  const Checkpoint draft = Checkpoint::draft(folder_);
  if (comm_.is_root()) {
    std::filesystem::remove_all(draft.path());
    std::filesystem::create_directories(draft.path());
  }
  comm_.barrier();
  const WritingTeam team(comm_);
  SavedPart bytes = simulation.save();
  std::vector<PartPlace> places =
      comm_.all_gather(std::vector{PartPlace{static_cast<std::size_t>(team.index()), 0, bytes.size()}});
  for (std::size_t rank = 1; rank < places.size(); ++rank)
    if (const auto [file, offset, length] = places[rank - 1]; file == places[rank][0])
      places[rank][1] = offset + length;
  manifest["places"] = places;
  team.join(bytes);
  manifest["parts"] = comm_.all_gather(team.writes() ? std::vector{draft.write_parts(team.index(), bytes)}
                                                     : std::vector<std::uint32_t>());
  milestone_ = milestone_of(simulation);
  if (comm_.is_root()) {
    // The steps before a checkpoint are never done again, so their results must be as safe as it is.
    for (const std::filesystem::path& results : {folder_.results(), folder_.snapshots()})
      make_all_durable(results, durable_until_);
    durable_until_ = std::filesystem::last_write_time(draft.path()) - std::chrono::seconds(1);
    if (!backlog.empty()) manifest["backlog"] = draft.write_backlog(backlog);
    draft.write_manifest(manifest);
    draft.commit(folder_, milestone_);
  }
  time_ = std::chrono::steady_clock::now();
}

}  // namespace amrc
