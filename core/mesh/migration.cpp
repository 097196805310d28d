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
std::vector<double> migrate_cells(const Mesh<Dim>& from, const Mesh<Dim>& to, const std::vector<double>& values,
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
    if (given.first < given.second)
      message.assign(values.data() + (given.first - old_first[comm.rank()]) * block,
                     values.data() + (given.second - old_first[comm.rank()]) * block);
  }
  std::vector<double> carried;
  for (const std::vector<double>& message : comm.exchange(partners, outgoing))
    carried.insert(carried.end(), message.begin(), message.end());
  return carried;
}

template <std::size_t Dim>
std::vector<double> migrate(const Mesh<Dim>& from, const Mesh<Dim>& to, const std::vector<double>& values,
                            std::size_t block) {
  std::vector<double> at_corners;
  for (const Cell<Dim>& cell : from.cells)
    for (const int node : cell)
      at_corners.insert(at_corners.end(), &values[node * block], &values[node * block] + block);
  at_corners = migrate_cells(from, to, at_corners, (Dim + 1) * block);
  std::vector<double> carried(to.points.size() * block);
  for (std::size_t corner = 0; corner < to.cells.size() * (Dim + 1); ++corner)
    std::copy_n(&at_corners[corner * block], block, &carried[to.cells[corner / (Dim + 1)][corner % (Dim + 1)] * block]);
  return carried;
}

template std::vector<double> migrate_cells(const Mesh<2>&, const Mesh<2>&, const std::vector<double>&, std::size_t);
template std::vector<double> migrate_cells(const Mesh<3>&, const Mesh<3>&, const std::vector<double>&, std::size_t);
template std::vector<double> migrate(const Mesh<2>&, const Mesh<2>&, const std::vector<double>&, std::size_t);
template std::vector<double> migrate(const Mesh<3>&, const Mesh<3>&, const std::vector<double>&, std::size_t);

}  // namespace amrc
