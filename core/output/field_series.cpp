#include "output/field_series.hpp"

#include <fmt/format.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <system_error>

#include "input/text.hpp"
#include "parallel/writing_team.hpp"

namespace amrc {
namespace {

/// A VTK array over our values, without a copy. The writer only reads them.
template <class Array, class T>
vtkSmartPointer<Array> view(const char* name, int components, const std::vector<T>& values) {
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name);
  array->SetNumberOfComponents(components);
  array->SetArray(const_cast<T*>(values.data()), static_cast<vtkIdType>(values.size()), 1);
  return array;
}

void write_piece(const Frame& frame, const std::filesystem::path& path) {
  const vtkNew<vtkPoints> points;
  points->SetData(view<vtkDoubleArray>("Points", 3, frame.points));
  const vtkNew<vtkCellArray> cells;
  cells->SetData(frame.dimension + 1, view<vtkTypeInt32Array>("connectivity", 1, frame.cells));
  const vtkNew<vtkUnstructuredGrid> grid;
  grid->SetPoints(points);
  grid->SetCells(frame.dimension == 2 ? VTK_TRIANGLE : VTK_TETRA, cells);
  for (const auto& [name, components, values] : frame.fields)
    grid->GetPointData()->AddArray(view<vtkDoubleArray>(name.c_str(), components, values));
  grid->GetPointData()->SetActiveVectors("displacement");
  grid->GetPointData()->SetActiveScalars("phase_field");
  grid->GetCellData()->AddArray(view<vtkFloatArray>("indicator", 1, frame.indicator));
  grid->GetCellData()->AddArray(view<vtkFloatArray>("stress", 6, frame.stress));
  for (const auto& [name, components, values] : frame.cell_fields)
    grid->GetCellData()->AddArray(view<vtkDoubleArray>(name.c_str(), components, values));

  // Compression or base64 would take longer than the ten steps between two files.
  const std::string partial = path.string() + ".part";
  const vtkNew<vtkXMLUnstructuredGridWriter> writer;
  writer->SetInputData(grid);
  writer->SetFileName(partial.c_str());
  writer->SetDataModeToAppended();
  writer->EncodeAppendedDataOff();
  writer->SetCompressorTypeToNone();
  writer->SetHeaderTypeToUInt64();
  if (writer->Write() == 0 || writer->GetErrorCode() != 0)
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  std::filesystem::rename(partial, path);
}

/// On a team's writer, all that write_piece reads of its members' frames. Collective in the team.
Frame join_frames(Frame frame, const WritingTeam& team) {
  const std::vector<std::vector<int>> cells = team.from_others(frame.cells);
  const std::vector<std::vector<double>> points = team.from_others(frame.points);
  for (std::size_t member = 0; member < cells.size(); ++member) {
    const auto first_node = static_cast<int>(frame.points.size() / 3);
    for (const int node : cells[member]) frame.cells.push_back(first_node + node);
    frame.points.insert(frame.points.end(), points[member].begin(), points[member].end());
  }
  for (std::vector<FrameField>* fields : {&frame.fields, &frame.cell_fields})
    for (FrameField& field : *fields) team.join(field.values);
  team.join(frame.indicator);
  team.join(frame.stress);
  return frame;
}

std::string piece_name(const std::string& stem, int team) { return fmt::format("{}_{}.vtu", stem, team); }

/// VTK's own parallel writer needs its own MPI layer, for what is only this list.
std::string piece_list(const Frame& frame, const std::string& stem, int teams) {
  const auto arrays = [](const std::vector<FrameField>& fields) {
    std::string list;
    for (const FrameField& field : fields)
      list += fmt::format("      <PDataArray type=\"Float64\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n", field.name,
                          field.components);
    return list;
  };
  std::string pieces;
  for (int team = 0; team < teams; ++team)
    pieces += fmt::format("    <Piece Source=\"{}\"/>\n", piece_name(stem, team));
  return fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="PUnstructuredGrid" version="1.0">
  <PUnstructuredGrid GhostLevel="0">
    <PPointData Scalars="phase_field" Vectors="displacement">
{}    </PPointData>
    <PCellData>
      <PDataArray type="Float32" Name="indicator"/>
      <PDataArray type="Float32" Name="stress" NumberOfComponents="6"/>
{}    </PCellData>
    <PPoints>
      <PDataArray type="Float64" Name="Points" NumberOfComponents="3"/>
    </PPoints>
{}  </PUnstructuredGrid>
</VTKFile>
)",
                     arrays(frame.fields), arrays(frame.cell_fields), pieces);
}

std::string profile_table(const Profile& profile) {
  std::string text = fmt::format("{}\n", fmt::join(profile.columns, ","));
  for (std::size_t i = 0; i < profile.values.size(); ++i)
    text += fmt::format("{:.12g}{}", profile.values[i], (i + 1) % profile.columns.size() == 0 ? '\n' : ',');
  return text;
}

}  // namespace

FieldSeries::FieldSeries(std::filesystem::path folder, const Communicator& comm, std::vector<Entry> earlier)
    : folder_(std::move(folder)), comm_(comm), entries_(std::move(earlier)) {
  if (comm.is_root()) {
    std::filesystem::create_directories(folder_ / "fields");
    if (entries_.empty())
      std::filesystem::remove(folder_ / "fields.pvd");
    else
      write_list(entries_);
    for (const std::filesystem::path& file :
         std::vector<std::filesystem::path>(std::filesystem::directory_iterator(folder_ / "fields"), {}))
      if (const std::string name = file.filename();
          name.starts_with("step_") && step_of(name).value_or(last_step() + 1) > last_step())
        std::filesystem::remove(file);
  }
  comm.barrier();
}

std::optional<std::int64_t> FieldSeries::step_of(const std::string& name) {
  constexpr std::string_view prefix = "step_";
  const std::size_t end = std::min(name.find_first_of("_.", prefix.size()), name.size());
  if (!name.starts_with(prefix) || name.substr(end).starts_with("_unfinished")) return std::nullopt;
  return parse_number<std::int64_t>(name.substr(prefix.size(), end - prefix.size()));
}

void FieldSeries::add(const Frame& frame, std::int64_t step, double time) {
  entries_.push_back({step, time, write_frame(frame, fmt::format("step_{:06}", step))});
  if (!comm_.is_root()) return;
  // The list is replaced whole, so that no reader meets half of it. This way that costs no more than the frames do.
  constexpr std::size_t least_frame = 2000;
  unlisted_bytes_ += least_frame + sizeof(float) * frame.stress.size() + sizeof(double) * frame.points.size();
  if (unlisted_bytes_ >= list_bytes_) write_list(entries_);
}

void FieldSeries::complete_list() {
  if (unlisted_bytes_ > 0) write_list(entries_);
}

void FieldSeries::add_unfinished(const Frame& frame, std::int64_t step, double time) {
  const Entry entry{step, time, write_frame(frame, fmt::format("step_{:06}_unfinished", step))};
  if (comm_.is_root() && entries_.empty()) write_list({entry});
}

std::string FieldSeries::write_frame(const Frame& frame, const std::string& stem) const {
  const bool in_pieces = comm_.size() > 1;
  const std::string name = stem + (in_pieces ? ".pvtu" : ".vtu");
  const WritingTeam team(comm_);
  const std::filesystem::path piece = folder_ / "fields" / (in_pieces ? piece_name(stem, team.index()) : name);
  if (team.is_alone()) {
    write_piece(frame, piece);
  } else if (const Frame joined = join_frames(frame, team); team.writes()) {
    write_piece(joined, piece);
  }
  comm_.barrier();
  if (!comm_.is_root()) return "fields/" + name;
  if (in_pieces) write_file(folder_ / "fields" / name, piece_list(frame, stem, team.count()));
  for (const Profile& profile : frame.profiles)
    write_file(folder_ / "fields" / fmt::format("{}_{}.csv", stem, profile.name), profile_table(profile));
  return "fields/" + name;
}

void FieldSeries::write_list(const std::vector<Entry>& listed) {
  std::string datasets;
  for (const Entry& entry : listed)
    datasets += fmt::format("    <DataSet timestep=\"{:.12g}\" file=\"{}\"/>\n", entry.time, entry.file);
  write_file(folder_ / "fields.pvd", fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="Collection" version="1.0">
  <Collection>
{}  </Collection>
</VTKFile>
)",
                                                 datasets));
  list_bytes_ = datasets.size();
  unlisted_bytes_ = 0;
}

}  // namespace amrc
