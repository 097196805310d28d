#include "server/worker/snapshot_writer.hpp"

#include <google/protobuf/util/delimited_message_util.h>

#include <fstream>
#include <sstream>
#include <system_error>

#include "output/surface.hpp"
#include "parallel/writing_team.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

/// Writes entries 0 to count - 1 by `add`, in messages of at most chunk_bytes.
template <class Add>
void write_parts(std::ostream& file, std::size_t count, const Add& add) {
  constexpr std::size_t entries_per_part = chunk_bytes / 96;
  for (std::size_t first = 0; first < count; first += entries_per_part) {
    v1::Snapshot part;
    for (std::size_t i = first; i < std::min(count, first + entries_per_part); ++i) add(part, i);
    google::protobuf::util::SerializeDelimitedToOstream(part, &file);
  }
}

/// Makes a file of what `write` gives on each rank of a team, in their order. Collective in the team.
template <class Write>
void write_together(const WritingTeam& team, const std::filesystem::path& path, const Write& write) {
  std::vector<char> own;
  std::ofstream file;
  if (team.writes()) {
    file.open(path, std::ios::binary);
    write(file);
  } else {
    std::ostringstream bytes;
    write(bytes);
    own.assign(bytes.view().begin(), bytes.view().end());
  }
  for (const std::vector<char>& other : team.from_others(own)) file.write(other.data(), std::ssize(other));
  if (team.writes() && !file.flush())
    throw std::system_error(errno, std::generic_category(), "cannot write a snapshot");
}

void add_point(v1::Snapshot& part, const Frame& frame, std::size_t node) {
  for (int i = 0; i < frame.dimension; ++i) part.add_points(frame.points[3 * node + i]);
}

void add_values(v1::Snapshot& part, const Frame& frame, std::size_t node) {
  part.add_phase_field(static_cast<float>(frame.phase_field()[node]));
  for (int i = 0; i < frame.dimension; ++i)
    part.add_displacement(static_cast<float>(frame.displacement()[3 * node + i]));
  const auto& [name, components, stress] = frame.nodal_stress;
  for (int i = 0; i < components; ++i) part.add_stress(static_cast<float>(stress[components * node + i]));
}

void write_surface(const Frame& frame, const Communicator& comm, std::ostream& file) {
  const Surface surface(frame);
  const std::int64_t first_node = comm.count_before(surface.nodes.size());
  write_parts(file, surface.nodes.size(), [&](v1::Snapshot& part, std::size_t i) {
    add_point(part, frame, surface.nodes[i]);
    add_values(part, frame, surface.nodes[i]);
  });
  write_parts(file, surface.corners.size() / 3, [&](v1::Snapshot& part, std::size_t triangle) {
    for (std::size_t i = 0; i < 3; ++i) part.add_cells(first_node + surface.corners[3 * triangle + i]);
    part.add_on_crack(triangle >= surface.outer_triangles);
  });
}

}  // namespace

SnapshotWriter::SnapshotWriter(JobFolder folder, const Communicator& comm) : folder_(std::move(folder)), comm_(comm) {
  std::filesystem::create_directories(folder_.snapshots());
  // An earlier attempt may have had other ranks, so none of its meshes is used or overwritten.
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder_.snapshots()))
    if (const std::string name = file.filename(); name.starts_with("mesh_"))
      first_number_ = std::max<std::int64_t>(first_number_, std::stoll(name.substr(5)));
  comm.barrier();
}

v1::Snapshot SnapshotWriter::write(const Frame& frame, std::int64_t step, double time, int sweep) {
  v1::Snapshot header;
  header.set_step(step);
  header.set_sweep(sweep);
  header.set_time(time);
  header.set_dimension(frame.dimension);
  header.set_mesh_number(first_number_ + frame.mesh_number);

  const WritingTeam team(comm_);
  if (header.mesh_number() != mesh_number_) {
    mesh_number_ = header.mesh_number();
    write_together(team, folder_.snapshot_mesh(mesh_number_, team.index()), [&](std::ostream& file) {
      write_parts(file, frame.owned.size(), [&](v1::Snapshot& part, std::size_t node) {
        if (frame.owned[node] != 0) add_point(part, frame, node);
      });
      write_parts(file, frame.cells.size(),
                  [&](v1::Snapshot& part, std::size_t i) { part.add_cells(frame.node_numbers[frame.cells[i]]); });
    });
  }
  write_together(team, folder_.snapshot_fields(header, team.index()), [&](std::ostream& file) {
    write_parts(file, frame.owned.size(), [&](v1::Snapshot& part, std::size_t node) {
      if (frame.owned[node] != 0) add_values(part, frame, node);
    });
  });
  if (frame.dimension == 3)
    write_together(team, folder_.snapshot_surface(header, team.index()),
                   [&](std::ostream& file) { write_surface(frame, comm_, file); });
  comm_.barrier();

  return header;
}

}  // namespace amrc
