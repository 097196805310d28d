// Tokens and TLS, and the metrics that they also guard.

#include <httplib.h>

#include "amrc/v1/jobs.pb.h"
#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using namespace std::chrono_literals;
using enum ClientError::Kind;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Access : public Service {
 protected:
  Access() {
    Process openssl(
        {{"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj",
          "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", path("key.pem"), "-out", path("cert.pem")}});
    EXPECT_TRUE(openssl.wait(30s).value_or(Exit{.code = 1}).succeeded());
    for (const auto& [name, role] :
         {std::pair("viewer", "read"), {"owner", "write"}, {"other", "write"}, {"root", "admin"}})
      tokens[name] =
          trim(run_program("amrcd", {"--tokens", path("tokens"), "token", "add", name, "--role", role}).text);
    daemon_flags = {"--tokens",  path("tokens"),  "--tls-cert", path("cert.pem"),
                    "--tls-key", path("key.pem"), "--http",     "127.0.0.1:0"};
    start("127.0.0.1:0");
    client_options = {.token = tokens["owner"], .tls_ca = path("cert.pem")};
  }

  Client with(const std::string& token) { return Client(address(), {.token = token, .tls_ca = path("cert.pem")}); }

  std::map<std::string, std::string> tokens;
};

enum class Needs { reader, writer, owner };

TEST_F(Access, EveryCallNeedsItsToken) {
  const std::string id = client().wait(submit({{"time.steps", "2"}}, 2)).id();
  EXPECT_EQ(client().job(id).owner(), "owner");
  using Call = std::function<void(const Client&)>;
  const std::map<std::string, std::pair<Needs, Call>> calls = {
      {"GetJob", {Needs::reader, [&](const Client& by) { std::ignore = by.job(id); }}},
      {"ListJobs", {Needs::reader, [&](const Client& by) { std::ignore = by.jobs(); }}},
      {"WatchJob", {Needs::reader, [&](const Client& by) { by.watch(id, [](const v1::Event&) { return true; }); }}},
      {"FetchResults", {Needs::reader, [&](const Client& by) { std::ignore = by.read(id, "history.csv"); }}},
      {"SubmitJob", {Needs::writer, [&](const Client& by) { std::ignore = by.submit(path("plate.toml")); }}},
      {"ForkJob", {Needs::writer, [&](const Client& by) { std::ignore = by.fork(id); }}},
      {"SteerJob",
       {Needs::owner,
        [&](const Client& by) {
          std::ignore = by.steer(id, {{"theta", "0.2"}});
        }}},
      {"CancelJob", {Needs::owner, [&](const Client& by) { std::ignore = by.cancel(id); }}},
      {"PauseJob", {Needs::owner, [&](const Client& by) { std::ignore = by.pause(id); }}},
      {"ResumeJob", {Needs::owner, [&](const Client& by) { std::ignore = by.resume(id); }}},
      {"CheckpointJob", {Needs::owner, [&](const Client& by) { std::ignore = by.checkpoint(id); }}},
      {"DeleteJob", {Needs::owner, [&](const Client& by) { by.remove(id); }}}};
  const auto* service = v1::Job::descriptor()->file()->FindServiceByName("JobService");
  for (int method = 0; method < service->method_count(); ++method) {
    SCOPED_TRACE(service->method(method)->name());
    const auto& [needs, call] = calls.at(std::string(service->method(method)->name()));
    const auto refusal = [&](const std::string& token) { return error_of(unavailable, [&] { call(with(token)); }); };
    EXPECT_THAT(refusal(""), HasSubstr("wants a token"));
    EXPECT_THAT(refusal(tokens["root"] + '0'), HasSubstr("not valid"));
    EXPECT_THAT(refusal(tokens["viewer"]), HasSubstr(needs == Needs::reader ? "no error" : "may only read"));
    EXPECT_THAT(refusal(tokens["other"]), HasSubstr(needs == Needs::owner ? "only its owner" : "no error"));
  }
  EXPECT_EQ(client().checkpoint(id).state(), v1::JOB_STATE_SUCCEEDED);
  with(tokens["root"]).remove(id);
  EXPECT_EQ(client().jobs().size(), 2);
}

TEST_F(Access, TokensAreHashedAndCanBeRevoked) {
  EXPECT_THAT(read_file(path("tokens")), AllOf(HasSubstr("owner write"), Not(HasSubstr(tokens["owner"].substr(5)))));
  EXPECT_TRUE(client().jobs().empty());
  EXPECT_EQ(run_program("amrcd", {"--tokens", path("tokens"), "token", "remove", "owner"}).exit_code, 0);
  const Output output =
      run_program("amrc", {"--server", address(), "--tls-ca", path("cert.pem"), "--token", tokens["owner"], "list"});
  EXPECT_EQ(output.exit_code, 3);
  EXPECT_THAT(output.text, HasSubstr("not valid"));
}

TEST_F(Access, APlainConnectionIsRefused) {
  EXPECT_THAT(error_of(unavailable, [&] { return Client(address(), {.token = tokens["root"]}).jobs(); }),
              HasSubstr("--tls-ca"));
}

TEST_F(Access, BeyondLoopbackNeitherTokensNorTlsAloneWillDo) {
  for (std::vector<std::string> flags : {std::vector<std::string>{"--tokens", path("tokens")},
                                         {"--tls-cert", path("cert.pem"), "--tls-key", path("key.pem")}}) {
    flags.insert(flags.end(), {"--data", path("other"), "--listen", "0.0.0.0:0"});
    const Output output = run_program("amrcd", flags);
    EXPECT_EQ(output.exit_code, 2);
    EXPECT_THAT(output.text, HasSubstr("both TLS and tokens"));
  }
}

TEST_F(Access, MetricsCountJobsAndCalls) {
  static_cast<void>(client().wait(submit({{"time.steps", "1"}})));
  httplib::Client http("https://" + await_log("serves HTTP on "));
  http.set_ca_cert_path(path("cert.pem"));
  const httplib::Result refused = http.Get("/metrics");
  ASSERT_TRUE(refused);
  EXPECT_EQ(refused->status, 401);
  http.set_bearer_token_auth(tokens["viewer"]);
  const httplib::Result page = http.Get("/metrics");
  ASSERT_TRUE(page);
  EXPECT_THAT(page->body, AllOf(HasSubstr("amrc_jobs{state=\"succeeded\"} 1\n"),
                                HasSubstr("amrc_calls_total{method=\"SubmitJob\",code=\"0\"} 1\n")));
}

}  // namespace
}  // namespace amrc::test
