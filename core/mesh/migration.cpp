#include "mesh/migration.hpp"

#include <numeric>

namespace amrc {
namespace {

/// The place of each rank's first cell among all cells, and their number at the end.
std::vector<std::size_t> first_cells(const Communicator& comm, std::size_t own) {
  std::vector<std::size_t> first = comm.all_gather(std::vector{own});
  first.insert(first.begin(), 0);
  std::partial_sum(first.begin(), first.end(), first.begin());
  return first;
}

}  // namespace

template <std::size_t Dim>
std::vector<double> migrate(const Mesh<Dim>& from, const Mesh<Dim>& to, const std::vector<double>& values,
                            std::size_t block) {
  const Communicator& comm = from.comm();
  const std::vector<std::size_t> old_first = first_cells(comm, from.cells.size());
  const std::vector<std::size_t> new_first = first_cells(comm, to.cells.size());
  const auto passed = [&](int giver, int taker) {
    return std::pair(std::max(old_first[giver], new_first[taker]),
                     std::min(old_first[giver + 1], new_first[taker + 1]));
  };

  std::vector<int> partners;
  std::vector<std::vector<double>> outgoing;
  for (int rank = 0; rank < comm.size(); ++rank) {
    const auto given = passed(comm.rank(), rank);
    if (const auto taken = passed(rank, comm.rank()); given.first >= given.second && taken.first >= taken.second)
      continue;
    partners.push_back(rank);
    std::vector<double>& message = outgoing.emplace_back();
    for (std::size_t cell = given.first; cell < given.second; ++cell)
      for (const int node : from.cells[cell - old_first[comm.rank()]])
        message.insert(message.end(), &values[node * block], &values[node * block] + block);
  }

  std::vector<double> carried(to.points.size() * block);
  std::size_t corner = 0;
  for (const std::vector<double>& message : comm.exchange(partners, outgoing))
    for (std::size_t first = 0; first < message.size(); first += block, ++corner)
      std::copy_n(&message[first], block, &carried[to.cells[corner / (Dim + 1)][corner % (Dim + 1)] * block]);
  return carried;
}

template std::vector<double> migrate(const Mesh<2>&, const Mesh<2>&, const std::vector<double>&, std::size_t);
template std::vector<double> migrate(const Mesh<3>&, const Mesh<3>&, const std::vector<double>&, std::size_t);

}  // namespace amrc
