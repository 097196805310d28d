// Every public member of the release's installed headers, with its type. This file must go on compiling unchanged.
// Members are called and not matched by signature, so that a later release may add overloads and optional parameters.
#include <amrc/client.hpp>
#include <amrc/solver.hpp>
#include <concepts>

namespace amrc::surface {

using Pairs = std::vector<std::pair<std::string, std::string>>;
using Path = std::filesystem::path;
using Snapshots = v1::WatchJobRequest::Snapshots;

/// Compiles only if the argument has exactly the type that is named.
template <class Expected, std::same_as<Expected> Actual>
void expect(const Actual& /*value*/) {}

static_assert(std::same_as<Settings, Pairs>);
static_assert(std::derived_from<ClientError, std::runtime_error>);
static_assert(static_cast<int>(ClientError::Kind::bad_input) == 0);
static_assert(static_cast<int>(ClientError::Kind::not_found) == 1);
static_assert(static_cast<int>(ClientError::Kind::unavailable) == 2);
static_assert(static_cast<int>(ClientError::Kind::other) == 3);
static_assert(std::copyable<ClientError> && std::copyable<Client> && std::copyable<Solver>);
static_assert(WatchOptions{}.after_sequence == 0 && !WatchOptions{}.surface_only);
static_assert(WatchOptions{}.snapshots == v1::WatchJobRequest::SNAPSHOTS_UNSPECIFIED);

void use_error(const std::string& message) {
  const ClientError error(ClientError::Kind::other, message);
  expect<ClientError::Kind>(error.kind());
}

/// Each struct is initialised by name and by position, which also fixes the order of its members.
void use_options(const std::string& text, const Path& path, const Pairs& pairs, Snapshots snapshots) {
  constexpr std::chrono::seconds patience(1);
  for (const ClientOptions& options :
       {ClientOptions{.token = text, .tls_ca = path, .reconnect = patience}, ClientOptions{text, path, patience}}) {
    expect<std::string>(options.token);
    expect<Path>(options.tls_ca);
    expect<std::chrono::seconds>(options.reconnect);
  }
  for (const SubmitOptions& options :
       {SubmitOptions{.ranks = 2, .overrides = pairs, .request_id = text}, SubmitOptions{2, pairs, text}}) {
    expect<int>(options.ranks);
    expect<Pairs>(options.overrides);
    expect<std::string>(options.request_id);
  }
  for (const ForkOptions& options :
       {ForkOptions{.ranks = 2, .overrides = pairs, .request_id = text}, ForkOptions{2, pairs, text}}) {
    expect<int>(options.ranks);
    expect<Pairs>(options.overrides);
    expect<std::string>(options.request_id);
  }
  for (const WatchOptions& options : {WatchOptions{.after_sequence = 1, .snapshots = snapshots, .surface_only = true},
                                      WatchOptions{1, snapshots, true}}) {
    expect<std::int64_t>(options.after_sequence);
    expect<Snapshots>(options.snapshots);
    expect<bool>(options.surface_only);
  }
}

void use_client(const std::string& text, const Path& path, const Pairs& pairs,
                const std::function<bool(const v1::Event&)>& handle) {
  const Client client(text);
  expect<Client>(Client(text, ClientOptions{}));
  expect<v1::Job>(client.submit(path));
  expect<v1::Job>(client.submit(path, SubmitOptions{}));
  expect<v1::Job>(client.submit("case.toml", {.overrides = {{"adapt.theta", "0.2"}}}));
  expect<v1::Job>(client.job(text));
  expect<std::vector<v1::Job>>(client.jobs());
  client.watch(text, handle);
  client.watch(text, handle, WatchOptions{});
  expect<v1::Job>(client.wait(text));
  expect<v1::Steering>(client.steer(text, pairs));
  expect<v1::Steering>(client.steer(text, {{"theta", "0.2"}}, text));
  expect<v1::Job>(client.cancel(text));
  expect<v1::Job>(client.pause(text));
  expect<v1::Job>(client.resume(text));
  expect<v1::Job>(client.resume(text, 2));
  expect<v1::Job>(client.checkpoint(text));
  expect<v1::Job>(client.fork(text));
  expect<v1::Job>(client.fork(text, ForkOptions{}));
  client.remove(text);
  client.fetch(text, path);
  expect<std::string>(client.read(text, text));
}

void use_solver(const std::string& key, const Path& path, const Pairs& pairs) {
  Solver solver(path);
  expect<Solver>(Solver(path, pairs));
  expect<Solver>(Solver("case.toml", {{"adapt.theta", "0.2"}}));
  expect<bool>(std::as_const(solver).finished());
  expect<std::map<std::string, double>>(solver.advance());
  solver.steer(key, 0.2);
  expect<Solver::Fields>(solver.fields());
}

void use_fields(const std::vector<double>& reals, const std::vector<int>& nodes) {
  for (const Solver::Fields& fields :
       {Solver::Fields{.dimension = 2, .points = reals, .cells = nodes, .displacement = reals, .phase_field = reals},
        Solver::Fields{2, reals, nodes, reals, reals}}) {
    expect<int>(fields.dimension);
    expect<std::vector<double>>(fields.points);
    expect<std::vector<int>>(fields.cells);
    expect<std::vector<double>>(fields.displacement);
    expect<std::vector<double>>(fields.phase_field);
  }
}

}  // namespace amrc::surface
