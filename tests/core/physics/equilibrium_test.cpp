#include "physics/equilibrium.hpp"

#include "adapt/remesher.hpp"
#include "physics/momentum.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

double distance(const Fields& a, const Fields& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.u().size(); ++i) largest = std::max(largest, std::abs(a.u()[i] - b.u()[i]));
  return largest;
}

/// The reference is a solver that has no past.
void expect_old_factors_to_serve(const Overrides& overrides, double change_of_v) {
  const Case spec = parse(plate(), overrides);
  const Problem<2> problem(spec, load_mesh(spec));
  const Body<2> body(problem, Remesher<2>(problem, {}).first_mesh());
  const Conditions<2> conditions(body);
  const auto loading_at = [&](double time) {
    Loading loading = conditions.loading(time);
    std::vector<double> rest(loading.force.size(), 0);
    if (spec.model.dynamic) Hht(0.1, 0.1).add_inertia({rest, rest, rest}, loading);
    return loading;
  };
  const auto afresh = [&](double time, Fields fields) {
    EXPECT_TRUE(make_equilibrium(body)->solve(loading_at(time), fields));
    return fields;
  };
  const std::unique_ptr<Equilibrium> equilibrium = make_equilibrium(body);
  Fields fields{2, std::vector<double>(body.space.size(), 0), std::vector<double>(body.node_count(), 0.8)};
  ASSERT_TRUE(equilibrium->solve(loading_at(0.5), fields));

  for (std::size_t node = 0; node < body.node_count(); ++node)
    fields.v()[node] *= 1 - change_of_v * body.mesh.points[node][1];
  const Fields before = fields;
  ASSERT_TRUE(equilibrium->update(loading_at(0.5), fields));
  EXPECT_LT(distance(fields, afresh(0.5, before)), 0.01 * distance(fields, before));

  ASSERT_TRUE(equilibrium->solve(loading_at(1), fields));
  EXPECT_LT(distance(fields, afresh(1, before)), 1e-5 * distance(fields, before));
}

TEST(Equilibrium, OldFactorsLeaveOnlyASmallShareOfAChange) {
  for (const double change_of_v : {1e-3, 4e-3, 0.5}) {  // no cell is renewed, some are, and nearly all
    SCOPED_TRACE(change_of_v);
    expect_old_factors_to_serve({}, change_of_v);
    expect_old_factors_to_serve({"solver.linear=mumps"}, change_of_v);
    expect_old_factors_to_serve({"model.analysis=dynamic", "material.density=1000"}, change_of_v);
    expect_old_factors_to_serve({"model.strain=finite"}, change_of_v);
  }
}

}  // namespace
}  // namespace amrc::test
