#pragma once

#include <atomic>

#include "amrc/client.hpp"
#include "amrc/v1/jobs.grpc.pb.h"

namespace amrc {

/// The way to one daemon: credentials, retries, and statuses as ClientErrors.
class Client::Connection {
 public:
  using Stub = v1::JobService::Stub;

  Connection(std::string address, ClientOptions options);

  /// Tries again for as long as the options allow, if the daemon is lost.
  void insist(const std::function<grpc::Status(grpc::ClientContext&)>& attempt);

  template <class Request, class Response>
  [[nodiscard]] Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                              const Request& request) {
    Response response;
    insist([&](grpc::ClientContext& context) { return (*stub_.*method)(&context, request, &response); });
    return response;
  }

  /// Reads until the stream ends or `handle` returns false. `begin` is called before each try.
  template <class Request, class Message, class Handle>
  void stream(std::unique_ptr<grpc::ClientReader<Message>> (Stub::*method)(grpc::ClientContext*, const Request&),
              const Request& request, const std::function<void()>& begin, const Handle& handle) {
    insist([&](grpc::ClientContext& context) {
      begin();
      const auto reader = (*stub_.*method)(&context, request);
      for (Message message; reader->Read(&message);)
        if (!handle(message)) return grpc::Status::OK;  // the context's end cancels the call
      return reader->Finish();
    });
  }

  [[nodiscard]] Stub& stub() { return *stub_; }

 private:
  [[nodiscard]] bool connect();
  void check(const grpc::Status& status) const;

  std::string address_;
  ClientOptions options_;
  std::shared_ptr<grpc::ChannelInterface> channel_;
  std::unique_ptr<Stub> stub_;
  std::atomic<bool> reached_ = false;
};

}  // namespace amrc
