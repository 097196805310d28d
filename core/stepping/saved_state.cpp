#include "stepping/saved_state.hpp"

#include <bit>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "problem/layout.hpp"

namespace amrc {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StepRecord, step, time, cells, iterations, converged, remeshes, elastic_energy,
                                   fracture_energy, external_work, v_min, wall_seconds, measures)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Progress, last, mesh_number, peak_force, force_has_fallen, cycle_force,
                                                buckled_at)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CycleCount, last, jump, skipped)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StepControl::Position, from, to, now, size, hold_until, rate)

namespace {

static_assert(std::endian::native == std::endian::little);
using Cbor = nlohmann::json;

template <class T>
Cbor pack(const std::vector<T>& values) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(values.data());
  return Cbor::binary({bytes, bytes + values.size() * sizeof(T)});
}

template <class T>
std::vector<T> unpack(const Cbor& packed) {
  const SavedPart& bytes = packed.get_binary();
  std::vector<T> values(bytes.size() / sizeof(T));
  std::copy_n(bytes.begin(), values.size() * sizeof(T), reinterpret_cast<std::uint8_t*>(values.data()));
  return values;
}

/// Puts one rank's mesh and arrays together from the parts that have its base cells, in their order.
template <std::size_t Dim>
struct Assembly {
  Assembly(Mesh<Dim> base_cells, typename State<Dim>::Arrays kinds)
      : mesh(std::move(base_cells)), arrays{std::move(kinds.nodal)} {
    for (std::size_t node = 0; node < mesh.keys.size(); ++node) numbers.emplace(mesh.keys[node], node);
    mesh.cells.clear();
    mesh.parents.clear();
    mesh.levels.clear();
    mesh.codes.clear();
  }

  void add(const Cbor& part) {
    const auto parents = unpack<int>(part.at("parents"));
    const auto cells = unpack<Cell<Dim>>(part.at("cells"));
    const auto levels = unpack<std::uint8_t>(part.at("levels"));
    const auto codes =
        part.contains("codes") ? unpack<DissectionCode>(part.at("codes")) : std::vector<DissectionCode>();
    const auto zones = unpack<Zone>(part.at("patch"));
    const auto offsets = unpack<std::array<double, State<Dim>::offsets_per_cell>>(part.at("facet_offsets"));
    const auto first_of = [&](int rank) {
      return std::ranges::lower_bound(parents, mesh.partition.first[rank]) - parents.begin();
    };
    const auto first = first_of(mesh.comm().rank());
    const auto end = first_of(mesh.comm().rank() + 1);
    const std::vector<int> node_of = add_nodes(part, {cells.begin() + first, cells.begin() + end});
    for (auto cell = first; cell < end; ++cell) {
      mesh.cells.push_back(at_nodes(node_of, cells[cell]));
      mesh.parents.push_back(parents[cell]);
      mesh.levels.push_back(levels[cell]);
      if (!codes.empty()) mesh.codes.push_back(codes[cell]);
      if (!zones.empty()) patch.push_back(zones[cell]);
      if (!offsets.empty())
        arrays.facet_offsets.insert(arrays.facet_offsets.end(), offsets[cell].begin(), offsets[cell].end());
    }
  }

  /// Returns the new number of each of the part's nodes that the cells use.
  std::vector<int> add_nodes(const Cbor& part, std::span<const Cell<Dim>> cells) {
    const auto keys = unpack<NodeKey<Dim>>(part.at("keys"));
    const auto points = unpack<Vector<Dim>>(part.at("points"));
    std::vector<int> node_of(keys.size(), -1);
    for (const Cell<Dim>& cell : cells)
      for (const int node : cell) node_of[node] = 0;
    for (std::size_t node = 0; node < keys.size(); ++node) {
      if (node_of[node] < 0) continue;
      const auto [entry, is_new] = numbers.try_emplace(keys[node], mesh.keys.size());
      node_of[node] = entry->second;
      if (!is_new) continue;
      mesh.keys.push_back(keys[node]);
      mesh.points.push_back(points[node]);
    }
    for (auto& [name, array] : arrays.nodal) {
      const auto values = unpack<double>(part.at("nodal").at(name));
      const std::size_t block = array.second;
      array.first.resize(mesh.keys.size() * block);
      for (std::size_t node = 0; node < keys.size(); ++node)
        if (node_of[node] >= 0) std::copy_n(&values[node * block], block, &array.first[node_of[node] * block]);
    }
    return node_of;
  }

  Mesh<Dim> mesh;
  typename State<Dim>::Arrays arrays;
  std::vector<Zone> patch;
  std::unordered_map<NodeKey<Dim>, int, typename NodeKey<Dim>::Hash> numbers;
};

}  // namespace

template <std::size_t Dim>
SavedPart save_state(const Saved<Dim>& saved) {
  const Stage<Dim>& stage = *saved.state.stage;
  const Mesh<Dim>& mesh = stage.body.mesh;
  const typename State<Dim>::Arrays arrays = saved.state.arrays();
  Cbor part = {{"points", pack(mesh.points)},
               {"keys", pack(mesh.keys)},
               {"cells", pack(mesh.cells)},
               {"parents", pack(mesh.parents)},
               {"levels", pack(mesh.levels)},
               {"codes", pack(mesh.codes)},
               {"facet_offsets", pack(arrays.facet_offsets)},
               {"patch", pack(saved.habits.patch.value_or(std::vector<Zone>()))}};
  for (const auto& [name, array] : arrays.nodal) part["nodal"][name] = pack(array.first);

  std::vector<double> children(stage.coarsened.size(), 0);
  for (const int parent : mesh.parents) ++children[parent];
  mesh.comm().sum(children);
  std::vector<Vector<Dim>> centres;
  std::vector<double> times;
  for (const auto& [centre, until] : saved.habits.recently_active) {
    centres.push_back(centre);
    times.push_back(until);
  }
  centres = mesh.comm().all_gather(centres);
  times = mesh.comm().all_gather(times);
  if (mesh.comm().is_root())
    part["common"] = {{"layout", layout_of(stage.body.problem)},
                      {"duration", saved.habits.duration},
                      {"has_patch", saved.habits.patch.has_value()},
                      {"partition", mesh.partition.first},
                      {"children", pack(children)},
                      {"coarsened", pack(stage.coarsened)},
                      {"energy_offset", saved.state.energy_offset},
                      {"length_offset", saved.state.length_offset},
                      {"cycles", saved.state.fatigue.cycles},
                      {"active_centres", pack(centres)},
                      {"active_until", pack(times)},
                      {"progress", saved.progress},
                      {"position", saved.position}};
  return Cbor::to_cbor(part);
}

template <std::size_t Dim>
Saved<Dim> load_state(State<Dim> initial, const std::function<SavedPart(int)>& read) {
  const Problem<Dim>& problem = initial.stage->body.problem;
  const Communicator comm = initial.stage->body.mesh.comm();
  const Cbor first_part = Cbor::from_cbor(read(0));
  const Cbor& common = first_part.at("common");
  for (const auto& [part, description] : layout_of(problem))
    if (common.at("layout").at(part) != description)
      throw std::runtime_error("the checkpoint differs from the case in " + part + "; start a new job instead");

  const Partition old{common.at("partition").get<std::vector<int>>()};
  const Partition partition = std::ssize(old.first) == comm.size() + 1
                                  ? old
                                  : Partition::balanced(unpack<double>(common.at("children")), comm.size());
  Assembly<Dim> assembly(distribute(problem.base, partition, comm), initial.arrays());
  for (auto& [name, array] : assembly.arrays.nodal) array.first.clear();
  for (int rank = 0; rank + 1 < std::ssize(old.first); ++rank)
    if (std::max(old.first[rank], partition.first[comm.rank()]) <
        std::min(old.first[rank + 1], partition.first[comm.rank() + 1]))
      rank == 0 ? assembly.add(first_part) : assembly.add(Cbor::from_cbor(read(rank)));
  if (assembly.mesh.codes.empty()) assign_codes(assembly.mesh, problem.base);
  assembly.mesh.halo = find_halo(assembly.mesh.keys, problem.base, partition, comm);

  Saved<Dim> saved{std::move(initial),
                   common.at("progress").get<Progress>(),
                   common.at("position").get<StepControl::Position>(),
                   {}};
  saved.state.time = saved.progress.last.time;
  saved.state.energy_offset = common.at("energy_offset").get<double>();
  saved.state.length_offset = common.value("length_offset", 0.0);
  saved.state.fatigue.cycles = common.value("cycles", CycleCount());
  saved.state.assign(std::move(assembly.mesh), unpack<std::uint8_t>(common.at("coarsened")),
                     std::move(assembly.arrays));
  saved.habits.duration = common.at("duration").get<double>();
  if (common.at("has_patch").get<bool>()) saved.habits.patch = std::move(assembly.patch);
  const auto centres = unpack<Vector<Dim>>(common.at("active_centres"));
  const auto times = unpack<double>(common.at("active_until"));
  for (std::size_t i = 0; i < centres.size() && comm.is_root(); ++i)
    saved.habits.recently_active[centres[i]] = times[i];
  return saved;
}

template SavedPart save_state(const Saved<2>&);
template SavedPart save_state(const Saved<3>&);
template Saved<2> load_state(State<2>, const std::function<SavedPart(int)>&);
template Saved<3> load_state(State<3>, const std::function<SavedPart(int)>&);

}  // namespace amrc
