#include "server/daemon/server.hpp"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/service_type.h>
#include <spdlog/sinks/rotating_file_sink.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>
#include <csignal>

#include "input/error.hpp"
#include "input/text.hpp"
#include "server/daemon/listener.hpp"
#include "server/daemon/services.hpp"
#include "support/rpc.hpp"
#include "support/scratch.hpp"

namespace amrc {
namespace {

void start_log(const DataFolder& data, const DaemonOptions& options) {
  spdlog::set_default_logger(spdlog::stderr_color_mt("amrcd"));
  spdlog::default_logger()->sinks().push_back(
      std::make_shared<spdlog::sinks::rotating_file_sink_mt>(data.root() / "logs/amrcd.log", options.log_bytes, 4));
  spdlog::set_pattern("%Y-%m-%d %H:%M:%S.%e %^%l%$: %v");
  spdlog::flush_on(spdlog::level::info);
}

std::shared_ptr<grpc::ServerCredentials> credentials(const DaemonOptions& options) {
  if (options.certificate.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions tls;
  tls.pem_key_cert_pairs.push_back({read_file(options.key), read_file(options.certificate)});
  return grpc::SslServerCredentials(tls);
}

/// Ends the process unless the result is destroyed in time. All that matters is on the disk at any moment, so a call
/// that is stuck, in a large mesh or in Slurm, need not be waited for.
std::jthread exit_within(std::chrono::duration<double> patience) {
  return std::jthread([patience](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stop, patience, [] { return false; });
    if (!stop.stop_requested()) std::_Exit(exit_success);
  });
}

void configure(grpc::ServerBuilder& builder) {
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);  // or a second daemon would share the port
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 600'000);  // frees the streams of a client that has vanished
}

}  // namespace

void serve(const DaemonOptions& options) {
  using namespace std::chrono_literals;
  block_stop_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // the write fails instead
  std::jthread deadline;          // outlives all else
  const ListenAddress address("--listen", options.listen, options);
  Access access(options.tokens);
  const DataFolder data(options.data);
  start_log(data, options);
  Store store(data);
  data.hold_reserve();
  const bool is_cluster = options.launcher == "slurm";
  Scheduler scheduler(
      store, options,
      is_cluster ? make_slurm_launcher(options.slurm, data.root()) : make_local_launcher(options.threads));
  Backend backend{options, access, store, scheduler};
  const std::unique_ptr<grpc::Service> jobs = make_job_service(backend);
  const std::unique_ptr<grpc::Service> link = make_link_service(scheduler);

  start_grpc();
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  int port = 0;
  grpc::ServerBuilder builder;
  configure(builder);
  builder.AddListeningPort(grpc_target(address.text()), credentials(options), &port);
  builder.RegisterService(jobs.get()).RegisterService(link.get());
  Ticket contact;
  if (!options.certificate.empty() && !is_cluster) {  // the certificate need not name this machine as its workers do
    contact.address = "unix-abstract:amrc-" + random_token();
    builder.AddListeningPort(contact.address, grpc::InsecureServerCredentials());
  } else if (!options.certificate.empty()) {
    contact.authority = read_file(options.authority.empty() ? options.certificate : options.authority);
  }
  const mode_t usual = umask(0177);  // the socket is its owner's from the first moment
  const std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  umask(usual);
  if (!server)
    throw InputError({{.key = "--listen " + options.listen},
                      "cannot listen there",
                      "Check that the port is free or the folder exists, and that a certificate fits its key"});

  const std::shared_ptr<void> http = options.http.empty() ? nullptr : serve_http(backend, server->InProcessChannel({}));
  if (contact.address.empty())
    contact.address = is_cluster && !options.advertise.empty() ? options.advertise : address.text(port);
  scheduler.start(std::move(contact));
  spdlog::info("amrcd {} has {}, and is listening on {}", AMRC_VERSION,
               is_cluster ? "Slurm" : fmt::format("{} core(s)", options.cores), address.text(port));
  while (!wait_for_stop_signal(1h)) {
  }
  spdlog::info("stopping");
  server->GetHealthCheckService()->SetServingStatus(false);
  if (!is_cluster) scheduler.stop();  // waits for the checkpoints
  deadline = exit_within(3s);
  scheduler.stop();
  server->Shutdown(std::chrono::system_clock::now() + 300ms);
}

}  // namespace amrc
