// Prints the last fracture energy of a case, from a daemon: remote CASE ADDRESS
#include <amrc/client.hpp>
#include <iostream>

int main(int /*argc*/, char** argv) try {
  const amrc::Client client(argv[2]);
  double energy = 0;
  client.watch(client.submit(argv[1], {.overrides = {{"model.length", "0.04"}}}).id(),
               [&](const amrc::v1::Event& event) {
                 if (event.has_step()) energy = event.step().fracture_energy();
                 return true;
               });
  std::cout << energy << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
