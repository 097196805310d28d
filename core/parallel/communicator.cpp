#include "parallel/communicator.hpp"

#include <mpi.h>

#include <climits>
#include <cstdlib>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace amrc {
namespace {

std::int64_t& sent() {
  static std::int64_t bytes = 0;
  return bytes;
}

int message_size(std::size_t bytes) {
  if (bytes > INT_MAX) throw std::length_error("a message between ranks exceeds 2 GiB");
  return static_cast<int>(bytes);
}

std::vector<void (*)()>& shutdowns() {
  static std::vector<void (*)()> registered;
  return registered;
}

}  // namespace

MpiSession::MpiSession() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
}

MpiSession::~MpiSession() {
  for (const auto shutdown : std::exchange(shutdowns(), {})) shutdown();
  MPI_Finalize();
}

void MpiSession::before_end(void (*shutdown)()) { shutdowns().push_back(shutdown); }

void MpiSession::abort(int exit_code) {
  MPI_Abort(MPI_COMM_WORLD, exit_code);
  std::_Exit(exit_code);
}

Communicator Communicator::world() {
  Communicator all;
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) {
    MPI_Comm_rank(MPI_COMM_WORLD, &all.rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &all.size_);
  }
  return all;
}

void Communicator::sum(std::span<double> values) const {
  if (size_ == 1) return;
  sent() += static_cast<std::int64_t>(values.size_bytes());
  MPI_Allreduce(MPI_IN_PLACE, values.data(), message_size(values.size()), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

void Communicator::unite(std::span<std::uint8_t> marks) const {
  if (size_ == 1) return;
  sent() += std::ssize(marks);
  MPI_Allreduce(MPI_IN_PLACE, marks.data(), message_size(marks.size()), MPI_UINT8_T, MPI_BOR, MPI_COMM_WORLD);
}

std::int64_t Communicator::sent_bytes() { return sent(); }

double Communicator::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

std::int64_t Communicator::count(std::size_t local) const {
  return static_cast<std::int64_t>(sum(static_cast<double>(local)));
}

std::int64_t Communicator::count_before(std::size_t local) const {
  const auto own = static_cast<std::int64_t>(local);
  std::int64_t through = own;
  if (size_ > 1) MPI_Scan(&own, &through, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  return through - own;
}

double Communicator::max(double value) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

std::vector<int> Communicator::other_ranks() const {
  std::vector<int> ranks(size_ - 1);
  std::iota(ranks.begin(), ranks.end(), 1);
  return ranks;
}

std::vector<Communicator::Bytes> Communicator::exchange_bytes(std::span<const int> ranks,
                                                              std::span<const std::span<const std::byte>> outgoing) {
  std::vector<Bytes> incoming(ranks.size());
  if (ranks.empty()) return incoming;
  for (const std::span<const std::byte> message : outgoing) sent() += std::ssize(message);
  std::vector<MPI_Request> sends(ranks.size());
  for (std::size_t i = 0; i < ranks.size(); ++i)
    MPI_Isend(outgoing[i].data(), message_size(outgoing[i].size()), MPI_BYTE, ranks[i], 0, MPI_COMM_WORLD, &sends[i]);
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    MPI_Status status;
    int bytes = 0;
    MPI_Probe(ranks[i], 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    incoming[i].resize(bytes);
    MPI_Recv(incoming[i].data(), bytes, MPI_BYTE, ranks[i], 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  MPI_Waitall(static_cast<int>(sends.size()), sends.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

std::vector<Communicator::Bytes> Communicator::gather_bytes(std::span<const std::byte> bytes) const {
  if (!is_root()) {
    exchange_bytes(std::vector{0}, std::vector{bytes});
    return {};
  }
  std::vector<Bytes> parts = exchange_bytes(other_ranks(), std::vector<std::span<const std::byte>>(size_ - 1));
  parts.emplace(parts.begin(), bytes.begin(), bytes.end());
  return parts;
}

Communicator::Bytes Communicator::broadcast_bytes(std::span<const std::byte> bytes) {
  Bytes copy(bytes.begin(), bytes.end());
  int size = message_size(copy.size());
  MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);
  copy.resize(size);
  MPI_Bcast(copy.data(), size, MPI_BYTE, 0, MPI_COMM_WORLD);
  return copy;
}

Communicator::Bytes Communicator::all_gather_bytes(std::span<const std::byte> bytes) const {
  const int own = message_size(bytes.size());
  std::vector<int> sizes(size_);
  MPI_Allgather(&own, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
  Bytes all(message_size(std::accumulate(sizes.begin(), sizes.end(), std::size_t{0})));
  sent() += std::ssize(all);  // on the way round, each rank passes on about all of it
  std::vector<int> offsets(size_);
  std::exclusive_scan(sizes.begin(), sizes.end(), offsets.begin(), 0);
  MPI_Allgatherv(bytes.data(), own, MPI_BYTE, all.data(), sizes.data(), offsets.data(), MPI_BYTE, MPI_COMM_WORLD);
  return all;
}

}  // namespace amrc
