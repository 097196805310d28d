#pragma once

#include <stdexcept>
#include <string>

#include "parallel/communicator.hpp"

namespace amrc {

/// A failure that is thrown on every rank at once, so that they can still write results together.
struct SharedFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Throws the first rank's reason on every rank, unless all reasons are empty. Collective.
inline void share_failure(const Communicator& comm, std::string reason) {
  if (!comm.any(!reason.empty())) return;
  if (comm.count_before(reason.size()) > 0) reason.clear();
  const std::vector<char> first = comm.all_gather(std::vector(reason.begin(), reason.end()));
  throw SharedFailure({first.begin(), first.end()});
}

/// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw. Collective.
template <class Work>
void on_all_ranks(const Communicator& comm, const Work& work) {
  if (comm.size() == 1) return work();
  std::string reason;
  try {
    work();
  } catch (const std::runtime_error& error) {
    reason = error.what();
  }
  share_failure(comm, std::move(reason));
}

}  // namespace amrc
