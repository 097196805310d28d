#include "server/daemon/server.hpp"

#include <grpcpp/impl/service_type.h>
#include <grpcpp/server_builder.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>

#include "input/error.hpp"
#include "server/daemon/listener.hpp"
#include "server/daemon/services.hpp"
#include "support/rpc.hpp"

namespace amrc {

void serve(const DaemonOptions& options) {
  using namespace std::chrono_literals;
  block_stop_signals();
  spdlog::set_default_logger(spdlog::stderr_color_mt("amrcd"));
  spdlog::set_pattern("%Y-%m-%d %H:%M:%S.%e %^%l%$: %v");

  const ListenAddress address(options.listen);
  Store store(options.data);
  Scheduler scheduler(store, options.cores);
  const std::unique_ptr<grpc::Service> jobs = make_job_service(store, scheduler);
  const std::unique_ptr<grpc::Service> link = make_link_service(store, scheduler);

  start_grpc();
  int port = 0;
  grpc::ServerBuilder builder;
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);  // or a second daemon would share the port
  builder.AddListeningPort(grpc_target(address.text()), grpc::InsecureServerCredentials(), &port);
  builder.RegisterService(jobs.get()).RegisterService(link.get());
  const mode_t usual = umask(0177);  // the socket is its owner's from the first moment
  const std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  umask(usual);
  if (!server)
    throw InputError({{.key = "--listen " + options.listen},
                      "cannot listen there",
                      "Check that the port is free, or that the folder exists"});

  scheduler.start(address.text(port));
  spdlog::info("amrcd {} has {} core(s), and is listening on {}", AMRC_VERSION, options.cores, address.text(port));
  while (!wait_for_stop_signal(1h)) {
  }
  spdlog::info("stopping");
  scheduler.stop();
  server->Shutdown(std::chrono::system_clock::now() + 300ms);
}

}  // namespace amrc
