#include "output/crack_files.hpp"

#include <fmt/format.h>

#include "input/text.hpp"
#include "mesh/bounding_box.hpp"
#include "output/crack_lines.hpp"
#include "output/crack_sheet.hpp"

namespace amrc {
namespace {

Json write_lines(const CrackBand<2>& band, const Polyline& notch_tips, const std::optional<CrackOnset>& onset,
                 const std::filesystem::path& path) {
  const Vector<2> origin = onset ? Vector<2>{onset->point[0], onset->point[1]} : BoundingBox<2>(band.points).low;
  Json listed = Json::array();
  std::string text = "crack,x,y\n";
  for (const Polyline& line : centre_lines(band, origin, notch_tips)) {
    listed.push_back({{"length", length_of(line)}, {"from", line.front()}, {"to", line.back()}});
    for (const Vector<2>& point : line) text += fmt::format("{},{:.9g}\n", listed.size(), fmt::join(point, ","));
  }
  write_file(path, text);
  return listed;
}

/// As text, which any script can read. The sheet is small beside the fields.
Json write_sheet(const CrackSheet& sheet, const std::filesystem::path& path) {
  std::string points;
  for (const Vector<3>& point : sheet.points) points += fmt::format("{:.9g}\n", fmt::join(point, " "));
  std::string corners;
  std::string offsets;
  std::string numbers;
  std::vector<BoundingBox<3>> boxes(sheet.areas.size(), BoundingBox<3>());
  for (std::size_t triangle = 0; triangle < sheet.triangles.size(); ++triangle) {
    corners += fmt::format("{}\n", fmt::join(sheet.triangles[triangle], " "));
    offsets += fmt::format("{}\n", 3 * (triangle + 1));
    numbers += fmt::format("{}\n", sheet.cracks[triangle] + 1);
    for (const int point : sheet.triangles[triangle]) boxes[sheet.cracks[triangle]].include(sheet.points[point]);
  }
  write_file(path, fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="PolyData" version="1.0">
<PolyData><Piece NumberOfPoints="{}" NumberOfPolys="{}">
<Points><DataArray type="Float64" Name="Points" NumberOfComponents="3" format="ascii">
{}</DataArray></Points>
<Polys><DataArray type="Int32" Name="connectivity" format="ascii">
{}</DataArray><DataArray type="Int32" Name="offsets" format="ascii">
{}</DataArray></Polys>
<CellData Scalars="crack"><DataArray type="Int32" Name="crack" format="ascii">
{}</DataArray></CellData>
</Piece></PolyData>
</VTKFile>
)",
                               sheet.points.size(), sheet.triangles.size(), points, corners, offsets, numbers));
  Json listed = Json::array();
  for (std::size_t crack = 0; crack < boxes.size(); ++crack)
    listed.push_back({{"area", sheet.areas[crack]}, {"from", boxes[crack].low}, {"to", boxes[crack].high}});
  return listed;
}

}  // namespace

Json write_cracks(Simulation& simulation, double length, const std::filesystem::path& folder,
                  const Communicator& comm) {
  const Frame frame = simulation.frame();
  if (frame.dimension == 2) {
    const CrackBand<2> band(frame, length, comm);
    return comm.is_root() ? write_lines(band, frame.notch_tips, simulation.onset(), folder / "cracks.csv") : Json();
  }
  const CrackBand<3> band(frame, length, comm);
  return comm.is_root() ? write_sheet(CrackSheet(band), folder / "cracks.vtp") : Json();
}

}  // namespace amrc
