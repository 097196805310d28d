#include "stepping/saved_state.hpp"

#include <bit>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "problem/layout.hpp"
#include "stepping/state_transfer.hpp"

namespace amrc {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StepRecord, step, time, cells, iterations, converged, remeshes, elastic_energy,
                                   fracture_energy, external_work, v_min, wall_seconds, measures)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CriticMemory::Told, kind, file, line, key, problem, remedy)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(CriticMemory, told, most_fracture_energy, most_energy, peak_force,
                                                last_force, last_force_rate)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(RunProgress, last, peak_force, force_has_fallen, cycle_force,
                                                buckled_at, critic)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Attempt, rejected_sweeps, sweeps, change, mesh_cells, has_begun,
                                                refines, drops_window, stiffness_error, most_displacement)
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

/// Puts one rank's mesh and portable fields together from the parts that have its base cells, in their order.
template <std::size_t Dim>
struct Assembly {
  Assembly(Mesh<Dim> base_cells, Fields kinds) : mesh(std::move(base_cells)), fields(std::move(kinds)) {
    for (Field& field : fields) field.values.clear();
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
    }
    for (auto& [spec, block, values] : fields)
      if (spec->site == Site::cell) {
        const auto stored = unpack<double>(part.at(std::string(spec->name)));
        values.insert(values.end(), stored.begin() + first * block, stored.begin() + end * block);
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
    for (auto& [spec, block, values] : fields) {
      if (spec->site != Site::node) continue;
      const auto stored = unpack<double>(part.at("nodal").at(std::string(spec->name)));
      values.resize(mesh.keys.size() * block);
      for (std::size_t node = 0; node < keys.size(); ++node)
        if (node_of[node] >= 0) std::copy_n(&stored[node * block], block, &values[node_of[node] * block]);
    }
    return node_of;
  }

  Mesh<Dim> mesh;
  Fields fields;
  std::vector<Zone> patch;
  std::unordered_map<NodeKey<Dim>, int, typename NodeKey<Dim>::Hash> numbers;
};

constexpr const char* skipped_time = "/cycles/skipped";

/// One state with the zones of its patch. Only the root's "common" is kept.
template <std::size_t Dim>
Cbor write_state(const State<Dim>& state, const std::optional<std::vector<Zone>>& patch) {
  const Mesh<Dim>& mesh = state.body().mesh;
  Cbor part = {{"points", pack(mesh.points)},
               {"keys", pack(mesh.keys)},
               {"cells", pack(mesh.cells)},
               {"parents", pack(mesh.parents)},
               {"levels", pack(mesh.levels)},
               {"codes", pack(mesh.codes)},
               {"patch", pack(patch.value_or(std::vector<Zone>()))}};
  for (const Field& field : state.body().space.to_portable(state.fields))
    (field.spec->site == Site::node ? part["nodal"] : part)[std::string(field.spec->name)] = pack(field.values);

  std::vector<double> children(state.discretisation->coarsened.size(), 0);
  for (const int parent : mesh.parents) ++children[parent];
  mesh.comm().sum(children);
  std::vector<std::uint8_t> coarsened = state.discretisation->coarsened;
  mesh.comm().unite(coarsened);
  if (!mesh.comm().is_root()) return part;
  Cbor& common = part["common"] = {
      {"time", state.time},         {"has_patch", patch.has_value()}, {"partition", mesh.partition.first},
      {"children", pack(children)}, {"coarsened", pack(coarsened)},   {"energy_offset", state.energy_offset}};
  common[Cbor::json_pointer(skipped_time)] = state.skipped_time;
  if (!state.fields.unknowns.empty()) common["unknowns"] = state.fields.unknowns;
  for (const auto& [place, value] : state.scalars) common[Cbor::json_pointer(place)] = value;
  return part;
}

/// The reverse. `part_of` gives what a rank has written, and `like` has the time.
template <std::size_t Dim>
std::pair<State<Dim>, std::optional<std::vector<Zone>>> read_state(State<Dim> like, const Processes<Dim>& processes,
                                                                   const Cbor& first_part,
                                                                   const std::function<Cbor(int)>& part_of) {
  const BaseMesh<Dim>& base = like.body().problem.base;
  const Communicator comm = like.body().mesh.comm();
  const Cbor& common = first_part.at("common");
  const Partition old{common.at("partition").get<std::vector<int>>()};
  const Partition partition = std::ssize(old.first) == comm.size() + 1
                                  ? old
                                  : Partition::balanced(unpack<double>(common.at("children")), comm.size());
  Assembly<Dim> assembly(distribute(base, partition, comm), like.body().space.to_portable(like.fields));
  for (int rank = 0; rank + 1 < std::ssize(old.first); ++rank)
    if (std::max(old.first[rank], partition.first[comm.rank()]) <
        std::min(old.first[rank + 1], partition.first[comm.rank() + 1]))
      rank == 0 ? assembly.add(first_part) : assembly.add(part_of(rank));
  if (assembly.mesh.codes.empty()) assign_codes(assembly.mesh, base);
  assembly.mesh.halo = find_halo(assembly.mesh.keys, base, partition, comm);

  like.energy_offset = common.at("energy_offset").get<double>();
  like.skipped_time = common.value(Cbor::json_pointer(skipped_time), 0.0);
  like.fields.unknowns = common.value("unknowns", like.fields.unknowns);
  for (auto& [place, value] : like.scalars) value = common.value(Cbor::json_pointer(place), 0.0);
  return {state_on(like, processes, std::move(assembly.mesh), unpack<std::uint8_t>(common.at("coarsened")),
                   std::move(assembly.fields)),
          common.at("has_patch").get<bool>() ? std::optional(std::move(assembly.patch)) : std::nullopt};
}

template <std::size_t Dim>
Cbor write_memory(const RemeshMemory<Dim>& memory, const Communicator& comm) {
  std::vector<Vector<Dim>> centres;
  std::vector<double> times;
  for (const auto& [centre, until] : memory.recent) {
    centres.push_back(centre);
    times.push_back(until);
  }
  std::vector<std::uint8_t> coarsened = memory.coarsened;
  comm.unite(coarsened);
  return {{"active_centres", pack(comm.all_gather(centres))},
          {"active_until", pack(comm.all_gather(times))},
          {"coarsened_in_step", pack(coarsened)},
          {"spots", pack(comm.all_gather(memory.spots))},
          {"has_only_spots", memory.has_only_spots},
          {"refined_in_step", pack(comm.all_gather(memory.refined))},
          {"held", pack(comm.all_gather(memory.held))},
          {"held_stressed", pack(comm.all_gather(memory.held_stressed))}};
}

/// The root takes all the places.
template <std::size_t Dim>
RemeshMemory<Dim> read_memory(const Cbor& common, const Communicator& comm) {
  const Cbor none = Cbor::binary({});
  RemeshMemory<Dim> memory{.coarsened = unpack<std::uint8_t>(common.value("coarsened_in_step", none)),
                           .has_only_spots = common.value("has_only_spots", false)};
  if (!comm.is_root()) return memory;
  memory.spots = unpack<Spot<Dim>>(common.value("spots", none));
  memory.refined = unpack<Vector<Dim>>(common.value("refined_in_step", none));
  memory.held = unpack<Vector<Dim>>(common.value("held", none));
  memory.held_stressed = unpack<Vector<Dim>>(common.value("held_stressed", none));
  const auto centres = unpack<Vector<Dim>>(common.at("active_centres"));
  const auto times = unpack<double>(common.at("active_until"));
  for (std::size_t i = 0; i < centres.size(); ++i) memory.recent[centres[i]] = times[i];
  return memory;
}

}  // namespace

template <std::size_t Dim>
SavedPart save_state(const Saved<Dim>& saved) {
  const Body<Dim>& body = saved.state.body();
  Cbor part = write_state(saved.state, saved.unfinished ? std::nullopt : saved.memory.patch);
  if (saved.unfinished) part["unfinished"] = write_state(saved.unfinished->state, saved.memory.patch);
  const Cbor memory = write_memory(saved.memory.remesh, body.mesh.comm());
  if (body.mesh.comm().is_root()) {
    Cbor& common = part["common"];
    common.update(memory);
    common.update({{"layout", layout_of(body.problem)},
                   {"columns", saved.columns},
                   {"duration", saved.memory.duration},
                   {"progress", saved.progress},
                   {"position", saved.position}});
    if (saved.unfinished) common["attempt"] = saved.unfinished->attempt;
  }
  return Cbor::to_cbor(part);
}

template <std::size_t Dim>
Saved<Dim> load_state(const State<Dim>& initial, const Processes<Dim>& processes,
                      const std::function<SavedPart(int)>& read) {
  const Cbor first_part = Cbor::from_cbor(read(0));
  const Cbor& common = first_part.at("common");
  for (const auto& [part, description] : layout_of(initial.body().problem))
    if (part != columns_part && common.at("layout").at(part) != description)
      throw std::runtime_error("the checkpoint differs from the case in " + part + "; start a new job instead");

  Saved<Dim> saved{.state = initial,
                   .progress = common.at("progress").get<RunProgress>(),
                   .position = common.at("position").get<StepControl::Position>(),
                   .memory = {.duration = common.at("duration").get<double>(),
                              .remesh = read_memory<Dim>(common, initial.body().mesh.comm())}};
  for (const auto& [name, value] : saved.progress.last.measures)
    saved.columns.push_back(name);  // all that format 1 has
  saved.columns = common.value("columns", saved.columns);
  saved.state.time = saved.progress.last.time;
  const auto part_of = [&](int rank) { return Cbor::from_cbor(read(rank)); };
  std::tie(saved.state, saved.memory.patch) = read_state(saved.state, processes, first_part, part_of);
  if (!first_part.contains("unfinished")) return saved;

  const Cbor& unfinished = first_part.at("unfinished");
  State<Dim> state = initial;
  state.time = unfinished.at("common").at("time").get<double>();
  std::tie(state, saved.memory.patch) =
      read_state(state, processes, unfinished, [&](int rank) -> Cbor { return part_of(rank).at("unfinished"); });
  saved.unfinished = {std::move(state), common.at("attempt").get<Attempt>()};
  return saved;
}

template SavedPart save_state(const Saved<2>&);
template SavedPart save_state(const Saved<3>&);
template Saved<2> load_state(const State<2>&, const Processes<2>&, const std::function<SavedPart(int)>&);
template Saved<3> load_state(const State<3>&, const Processes<3>&, const std::function<SavedPart(int)>&);

}  // namespace amrc
