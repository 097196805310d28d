#include "mesh/surroundings.hpp"

#include <algorithm>
#include <iterator>

namespace amrc {
namespace {

/// Unlike BoundingBox::meets, it is the same both ways round, and false for an empty box.
template <std::size_t Dim>
bool overlap(const BoundingBox<Dim>& a, const BoundingBox<Dim>& b) {
  for (std::size_t i = 0; i < Dim; ++i)
    if (a.low[i] > b.high[i] || b.low[i] > a.high[i]) return false;
  return true;
}

}  // namespace

template <std::size_t Dim>
Surroundings<Dim>::Surroundings(const BaseMesh<Dim>& base, const Partition& partition, const Communicator& comm,
                                double distance, double radii)
    : comm_(comm) {
  if (comm.size() == 1) return;
  constexpr double with_rounding = 1.001;
  BoundingBox<Dim> box;
  for (int cell = partition.first[comm.rank()]; cell < partition.first[comm.rank() + 1]; ++cell) {
    const Ball<Dim> ball(base.corners(cell));
    Vector<Dim> reach{};
    reach.fill(with_rounding * (distance + (1 + radii) * ball.radius));
    box.include(ball.centre - reach);
    box.include(ball.centre + reach);
  }
  boxes_ = comm.all_gather(std::vector{box});
}

template <std::size_t Dim>
std::vector<Vector<Dim>> Surroundings<Dim>::gather(std::vector<Vector<Dim>> own) const {
  if (comm_.size() == 1) return own;
  const std::vector<BoundingBox<Dim>> offers = comm_.all_gather(std::vector{BoundingBox<Dim>(own)});
  const int self = comm_.rank();
  std::vector<int> partners;
  std::vector<std::vector<Vector<Dim>>> outgoing;
  for (int rank = 0; rank < comm_.size(); ++rank) {
    if (rank == self || (!overlap(offers[self], boxes_[rank]) && !overlap(offers[rank], boxes_[self]))) continue;
    partners.push_back(rank);
    std::ranges::copy_if(own, std::back_inserter(outgoing.emplace_back()), [&](const Vector<Dim>& point) {
      return overlap(BoundingBox<Dim>({&point, 1}), boxes_[rank]);
    });
  }
  for (const std::vector<Vector<Dim>>& theirs : comm_.exchange(partners, outgoing))
    own.insert(own.end(), theirs.begin(), theirs.end());
  return own;
}

template class Surroundings<2>;
template class Surroundings<3>;

}  // namespace amrc
