#include "server/worker/snapshot_writer.hpp"

#include <google/protobuf/util/delimited_message_util.h>

#include <fstream>
#include <system_error>

#include "support/rpc.hpp"

namespace amrc {
namespace {

/// Writes entries 0 to count - 1 by `add`, in messages of at most chunk_bytes.
template <class Add>
void write_parts(std::ofstream& file, std::size_t count, const Add& add) {
  constexpr std::size_t entries_per_part = chunk_bytes / 32;
  for (std::size_t first = 0; first < count; first += entries_per_part) {
    v1::Snapshot part;
    for (std::size_t i = first; i < std::min(count, first + entries_per_part); ++i) add(part, i);
    google::protobuf::util::SerializeDelimitedToOstream(part, &file);
  }
  if (!file.flush()) throw std::system_error(errno, std::generic_category(), "cannot write a snapshot");
}

}  // namespace

SnapshotWriter::SnapshotWriter(JobFolder folder, const Communicator& comm) : folder_(std::move(folder)), comm_(comm) {
  std::filesystem::create_directories(folder_.snapshots());
}

v1::Snapshot SnapshotWriter::write(const Frame& frame, std::int64_t step, double time) {
  if (frame.mesh_number != mesh_number_) {
    mesh_number_ = frame.mesh_number;
    std::ofstream file(folder_.snapshot_mesh(mesh_number_, comm_.rank()), std::ios::binary);
    write_parts(file, frame.owned.size(), [&](v1::Snapshot& part, std::size_t node) {
      for (int i = 0; i < frame.dimension && frame.owned[node] != 0; ++i) part.add_points(frame.points[3 * node + i]);
    });
    write_parts(file, frame.cells.size(),
                [&](v1::Snapshot& part, std::size_t i) { part.add_cells(frame.node_numbers[frame.cells[i]]); });
  }
  std::ofstream file(folder_.snapshot_fields(step, comm_.rank()), std::ios::binary);
  write_parts(file, frame.owned.size(), [&](v1::Snapshot& part, std::size_t node) {
    if (frame.owned[node] == 0) return;
    part.add_phase_field(static_cast<float>(frame.phase_field[node]));
    for (int i = 0; i < frame.dimension; ++i)
      part.add_displacement(static_cast<float>(frame.displacement[3 * node + i]));
  });
  comm_.barrier();

  v1::Snapshot header;
  header.set_step(step);
  header.set_time(time);
  header.set_dimension(frame.dimension);
  header.set_mesh_number(mesh_number_);
  return header;
}

}  // namespace amrc
