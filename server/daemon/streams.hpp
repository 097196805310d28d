#pragma once

#include <functional>

#include "server/daemon/store.hpp"

namespace amrc {

/// Sends one message, waiting until the client is ready for it. Throws if the client has gone.
template <class Message>
using Send = std::function<void(const Message&)>;

/// Sends a job's events from the store, at the pace of one watcher. Keeps a reference to the store.
class EventStream {
 public:
  /// `mesh_number` is that of a mesh which the watcher already has.
  EventStream(Store& store, v1::WatchJobRequest request, Send<v1::Event> send, std::int64_t mesh_number = 0);

  /// Sends all that is new. True once there will be no more.
  bool catch_up();

  /// From its stored event, if the request wants it.
  void send_snapshot(const v1::Event& event);

 private:
  void send_parts(const std::filesystem::path& path, std::int64_t sequence);

  Store& store_;
  v1::WatchJobRequest request_;
  Send<v1::Event> send_;
  std::int64_t mesh_number_;  ///< of the last snapshot sent
};

void send_results(const JobFolder& folder, const v1::FetchResultsRequest& request, const Send<v1::FileChunk>& send);

}  // namespace amrc
