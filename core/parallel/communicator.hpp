#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

namespace amrc {

/// MPI, for as long as it lives. A process on its own needs none, and starts faster without.
class MpiSession {
 public:
  MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();

  /// Registers the shutdown of a library that runs on MPI.
  static void before_end(void (*shutdown)());

  /// Ends every rank, for a failure that the others may not know of.
  [[noreturn]] static void abort(int exit_code);
};

/// All ranks, or by default this one alone, in which case nothing calls MPI. Every operation is collective.
class Communicator {
 public:
  Communicator() = default;
  static Communicator world();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  void sum(std::span<double> values) const;
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] std::int64_t count(std::size_t local) const;
  [[nodiscard]] std::int64_t count_before(std::size_t local) const;  ///< the sum over lower ranks
  [[nodiscard]] double max(double value) const;
  [[nodiscard]] bool any(bool value) const { return max(value ? 1 : 0) > 0; }
  void barrier() const { static_cast<void>(max(0)); }
  /// Makes each mark 1 if it is so on any rank.
  void unite(std::span<std::uint8_t> marks) const;
  /// The size of all that this process has handed to these calls for other ranks. It is not collective.
  [[nodiscard]] static std::int64_t sent_bytes();

  /// Sends `outgoing[i]` to `ranks[i]` and returns what each of them sent. Collective among those ranks.
  template <class T>
  [[nodiscard]] std::vector<std::vector<T>> exchange(std::span<const int> ranks,
                                                     const std::vector<std::vector<T>>& outgoing) const {
    std::vector<std::span<const std::byte>> views;
    views.reserve(outgoing.size());
    for (const std::vector<T>& values : outgoing) views.push_back(std::as_bytes(std::span(values)));
    return unpack_each<T>(exchange_bytes(ranks, views));
  }

  /// Every rank's values on the root, and nothing elsewhere.
  template <class T>
  [[nodiscard]] std::vector<std::vector<T>> gather(const std::vector<T>& values) const {
    if (size_ == 1) return {values};
    return unpack_each<T>(gather_bytes(std::as_bytes(std::span(values))));
  }

  /// The reverse of gather.
  template <class T>
  [[nodiscard]] std::vector<T> scatter(std::vector<std::vector<T>> parts) const {
    if (!is_root()) return exchange<T>(std::vector{0}, {{}}).front();
    std::vector<T> own = std::move(parts.front());
    parts.erase(parts.begin());
    if (size_ > 1) static_cast<void>(exchange(other_ranks(), parts));
    return own;
  }

  /// The root's values, everywhere.
  template <class T>
  [[nodiscard]] std::vector<T> broadcast(const std::vector<T>& values) const {
    return size_ == 1 ? values : unpack<T>(broadcast_bytes(std::as_bytes(std::span(values))));
  }

  /// All ranks' values one after another, everywhere.
  template <class T>
  [[nodiscard]] std::vector<T> all_gather(const std::vector<T>& values) const {
    return size_ == 1 ? values : unpack<T>(all_gather_bytes(std::as_bytes(std::span(values))));
  }

 private:
  using Bytes = std::vector<std::byte>;

  template <class T>
  static std::vector<T> unpack(const Bytes& bytes) {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<T> values(bytes.size() / sizeof(T));
    if (!values.empty()) std::memcpy(static_cast<void*>(values.data()), bytes.data(), bytes.size());
    return values;
  }
  template <class T>
  static std::vector<std::vector<T>> unpack_each(const std::vector<Bytes>& messages) {
    std::vector<std::vector<T>> values;
    values.reserve(messages.size());
    for (const Bytes& message : messages) values.push_back(unpack<T>(message));
    return values;
  }

  [[nodiscard]] std::vector<int> other_ranks() const;
  static std::vector<Bytes> exchange_bytes(std::span<const int> ranks,
                                           std::span<const std::span<const std::byte>> outgoing);
  [[nodiscard]] std::vector<Bytes> gather_bytes(std::span<const std::byte> bytes) const;
  static Bytes broadcast_bytes(std::span<const std::byte> bytes);
  [[nodiscard]] Bytes all_gather_bytes(std::span<const std::byte> bytes) const;

  int rank_ = 0;
  int size_ = 1;
};

}  // namespace amrc
