#pragma once

#include <cmath>
#include <numeric>
#include <vector>

#include "parallel/communicator.hpp"

namespace amrc {

/// Consecutive ranks that share their files, which the first of them writes. There are as many teams as the root of the
/// number of ranks, so that both the files and the ranks that wait for one writer stay few.
class WritingTeam {
 public:
  explicit WritingTeam(const Communicator& comm)
      : comm_(comm), count_(static_cast<int>(std::ceil(std::sqrt(comm.size())))) {}

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int index() const { return comm_.rank() * count_ / comm_.size(); }
  [[nodiscard]] bool writes() const { return comm_.rank() == first_of(index()); }
  [[nodiscard]] bool is_alone() const { return first_of(index() + 1) == first_of(index()) + 1; }

  /// On the writer, the values of the other members in their order, and nothing elsewhere. Collective in the team.
  template <class T>
  [[nodiscard]] std::vector<std::vector<T>> from_others(const std::vector<T>& own) const {
    if (!writes()) {
      static_cast<void>(comm_.exchange<T>(std::vector{first_of(index())}, {own}));
      return {};
    }
    std::vector<int> others(first_of(index() + 1) - comm_.rank() - 1);
    std::iota(others.begin(), others.end(), comm_.rank() + 1);
    return comm_.exchange(others, std::vector<std::vector<T>>(others.size()));
  }

  /// Appends those values to the writer's own.
  template <class T>
  void join(std::vector<T>& values) const {
    for (const std::vector<T>& other : from_others(values)) values.insert(values.end(), other.begin(), other.end());
  }

 private:
  [[nodiscard]] int first_of(int team) const { return (team * comm_.size() + count_ - 1) / count_; }

  Communicator comm_;
  int count_;
};

}  // namespace amrc
