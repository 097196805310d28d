// Snapshots and result files, checked against each other and read by VTK.

#include <vtkCellData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLGenericDataObjectReader.h>

#include <set>

#include "input/document.hpp"
#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

class Results : public Service, public testing::WithParamInterface<int> {
 protected:
  Results() { daemon_flags = {"--cores", std::to_string(GetParam())}; }
};

/// The integral of 1 - v, and the area.
std::pair<double, double> damage_and_area(const v1::Snapshot& snapshot) {
  std::pair<double, double> sums;
  for (int first = 0; first < snapshot.cells_size(); first += 3) {
    const auto node = [&](int corner) { return static_cast<int>(snapshot.cells(first + corner)); };
    const auto edge = [&](int corner, int axis) {
      return snapshot.points(2 * node(corner) + axis) - snapshot.points(2 * node(0) + axis);
    };
    const double area = (edge(1, 0) * edge(2, 1) - edge(1, 1) * edge(2, 0)) / 2;
    for (int corner = 0; corner < 3; ++corner) sums.first += area * (1 - snapshot.phase_field(node(corner))) / 3;
    sums.second += area;
  }
  return sums;
}

double damage(vtkUnstructuredGrid& grid) {
  double sum = 0;
  for (vtkIdType cell = 0; cell < grid.GetNumberOfCells(); ++cell) {
    vtkCell& triangle = *grid.GetCell(cell);
    std::array<std::array<double, 3>, 3> x{};
    double v = 0;
    for (int corner = 0; corner < 3; ++corner) {
      grid.GetPoint(triangle.GetPointId(corner), x[corner].data());
      v += grid.GetPointData()->GetArray("phase_field")->GetTuple1(triangle.GetPointId(corner)) / 3;
    }
    sum += (1 - v) * ((x[1][0] - x[0][0]) * (x[2][1] - x[0][1]) - (x[1][1] - x[0][1]) * (x[2][0] - x[0][0])) / 2;
  }
  return sum;
}

TEST_P(Results, SnapshotsRebuildTheMeshAndFieldsOfTheVtkFiles) {
  const std::string id = submit({{"output.every", "8"}}, GetParam());
  std::vector<v1::Snapshot> snapshots;
  std::int64_t cells = 0;
  std::set<std::int64_t> meshes;
  client().watch(id,
                 [&](const v1::Event& event) {
                   if (event.has_step()) cells = event.step().cells();
                   if (!event.has_snapshot()) return true;
                   const v1::Snapshot& snapshot = snapshots.emplace_back(event.snapshot());
                   meshes.insert(snapshot.mesh_number());
                   EXPECT_EQ(snapshot.cells_size(), 3 * cells);
                   EXPECT_EQ(snapshot.displacement_size(), 2 * snapshot.phase_field_size());
                   EXPECT_EQ(snapshot.phase_field_size(),
                             std::set(snapshot.cells().begin(), snapshot.cells().end()).size());
                   EXPECT_NEAR(damage_and_area(snapshot).second, 1 - 0.001, 1e-12);
                   return true;
                 },
                 {.snapshots = v1::WatchJobRequest::SNAPSHOTS_ALL});
  ASSERT_EQ(snapshots.size(), 9);
  EXPECT_EQ(snapshots.back().step(), 70);
  EXPECT_THAT(meshes.size(), testing::AllOf(testing::Gt(1), testing::Lt(9)));
  EXPECT_EQ(damage_and_area(snapshots.front()).first, 0);
  EXPECT_GT(damage_and_area(snapshots.back()).first, 0.5 * 0.04);

  client().fetch(id, path("out"));
  const std::string last = GetParam() == 1 ? "fields/step_000070.vtu" : "fields/step_000070.pvtu";
  EXPECT_THAT(read_file(path("out/fields.pvd")), testing::HasSubstr("timestep=\"1\" file=\"" + last + '"'));
  const vtkNew<vtkXMLGenericDataObjectReader> reader;
  reader->SetFileName(path("out/" + last).c_str());
  reader->Update();
  vtkUnstructuredGrid* grid = reader->GetUnstructuredGridOutput();
  ASSERT_NE(grid, nullptr);
  EXPECT_EQ(grid->GetNumberOfCells(), cells);
  EXPECT_NEAR(damage(*grid), damage_and_area(snapshots.back()).first, 1e-7);
  EXPECT_NEAR(grid->GetPointData()->GetArray("displacement")->GetRange(1)[1], 0.007, 1e-5);
  EXPECT_EQ(grid->GetCellData()->GetArray("stress")->GetNumberOfComponents(), 6);
  EXPECT_EQ(grid->GetCellData()->GetArray("indicator")->GetNumberOfTuples(), cells);

  const Json summary = Json::parse(read_file(path("out/summary.json")));
  EXPECT_EQ(summary.at("outcome"), "succeeded");
  EXPECT_EQ(summary.at("ranks"), GetParam());
  EXPECT_EQ(summary.at("case").at("output").at("every"), 8);
  EXPECT_GT(summary.at("seconds_by_phase").at("equilibrium"), 0);
}

TEST_P(Results, ASolidCanBeWatchedAsSurfaceAndCrack) {
  const Settings cube = {
      {"mesh", "{shape = 'box', from = [0, 0, 0], to = [1, 1, 1], size = 0.2}"},
      {"model", "{length = 0.4}"},
      {"adapt.mode", "off"},
      {"time.steps", "1"},
      {"boundary",
       "[{on = 'bottom', ux = 0, uy = 0, uz = 0}, {where = 'abs(z - 0.6) < 0.15', v = 0}, {on = 'back', v = 1}]"}};
  std::array<double, 2> areas{};  // of the body, and of the crack as seen along z
  client().watch(submit(cube, GetParam()),
                 [&](const v1::Event& event) {
                   const v1::Snapshot& surface = event.snapshot();
                   EXPECT_EQ(surface.surface_only(), event.has_snapshot());
                   for (int triangle = 0; triangle < surface.on_crack_size(); ++triangle) {
                     const auto x = [&](int corner, int axis) {
                       return surface.points(static_cast<int>(3 * surface.cells(3 * triangle + corner)) + axis % 3);
                     };
                     const auto seen_along = [&](int i) {
                       return std::abs((x(1, i + 1) - x(0, i + 1)) * (x(2, i + 2) - x(0, i + 2)) -
                                       (x(1, i + 2) - x(0, i + 2)) * (x(2, i + 1) - x(0, i + 1))) /
                              2;
                     };
                     areas[surface.on_crack(triangle)] +=
                         surface.on_crack(triangle) ? seen_along(2) : seen_along(0) + seen_along(1) + seen_along(2);
                   }
                   return true;
                 },
                 {.snapshots = v1::WatchJobRequest::SNAPSHOTS_ALL, .surface_only = true});
  EXPECT_NEAR(areas[0], 6, 1e-9);
  EXPECT_NEAR(areas[1], 2, 0.4);  // two faces, and a few more triangles where the crack passes between ranks
}

INSTANTIATE_TEST_SUITE_P(Ranks, Results, testing::Values(1, 2, 3));

TEST_F(Service, AStalledWatcherSkipsSnapshotsButNoStepAndHoldsNothingUp) {
  const std::string id = submit({{"output.every", "1"}});
  int steps = 0;
  std::vector<std::int64_t> snapshots;
  client().watch(id,
                 [&](const v1::Event& event) {
                   steps += event.has_step() ? 1 : 0;
                   if (event.has_snapshot()) snapshots.push_back(event.snapshot().step());
                   return client().wait(id).state() == v1::JOB_STATE_SUCCEEDED;  // reads on only once the job has ended
                 },
                 {.snapshots = v1::WatchJobRequest::SNAPSHOTS_LATEST});
  EXPECT_EQ(steps, 70);
  EXPECT_LT(snapshots.size(), 70);
  EXPECT_EQ(snapshots.back(), 70);
}

TEST_F(Service, ALargeMeshAndItsResultsTravelInChunks) {
  // The comment alone is over gRPC's limit of 4 MiB, and so are the snapshot and the field file.
  static_cast<void>(
      save("meshes/square.msh", square_msh() + "$Comments\n" + std::string(5'000'000, 'x') + "\n$EndComments\n"));
  const Settings settings = {{"mesh", "{file = '../meshes/square.msh'}"},
                             {"model.fracture", "none"},
                             {"time.steps", "1"},
                             {"adapt", "{mode = 'uniform', h_min = 0.004}"}};
  const std::string id = client().submit(save("cases/a.toml", plate()), {.overrides = settings}).id();
  v1::Snapshot snapshot;
  client().watch(id, [&](const v1::Event& event) { return !(snapshot = event.snapshot(), event.has_snapshot()); },
                 {.snapshots = v1::WatchJobRequest::SNAPSHOTS_LATEST});
  EXPECT_EQ(snapshot.cells_size(), 3 * 2 * 256 * 256);
  EXPECT_NEAR(damage_and_area(snapshot).second, 1, 1e-10);
  client().fetch(client().wait(id).id(), path("out"));
  const std::string fetched = read_file(path("out/fields/step_000001.vtu"));
  EXPECT_GT(fetched.size(), 4 << 20);
  EXPECT_TRUE(fetched == read_file(path("data/jobs/" + id + "/results/fields/step_000001.vtu")));
}

}  // namespace
}  // namespace amrc::test
