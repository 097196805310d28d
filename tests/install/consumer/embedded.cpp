// Prints the last fracture energy of a case, solved in this process: embedded CASE
#include <algorithm>
#include <amrc/solver.hpp>
#include <iostream>

int main(int /*argc*/, char** argv) try {
  amrc::Solver solver(argv[1], {{"model.length", "0.04"}, {"adapt.theta", "0.5"}});
  solver.steer("theta", 0.1);
  double energy = 0;
  while (!solver.finished()) energy = solver.advance().at("fracture_energy");
  std::cout << energy << '\n';
  return std::ranges::min(solver.fields().phase_field) < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
