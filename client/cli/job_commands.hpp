#pragma once

#include "amrc/client.hpp"
#include "client/cli/commands.hpp"

namespace amrc::cli {

/// Throws a ClientError if no server is configured.
Client connect(const Options& options);

/// As Client::fetch, with a warning if the folder keeps earlier results.
bool fetch_results(const Client& client, const std::string& job_id, const std::filesystem::path& folder);

/// Resumes a job that a submission has found again, if it is paused, has failed or was cancelled.
v1::Job go_on_with(const Client& client, const v1::Job& job);

/// Prints a job, and returns exit_success.
int show_job(const v1::Job& job, const Options& options);

/// The case's overrides and ranks.
SubmitOptions submit_options(const Options& options);

/// The same for the same case, files and overrides, so that a command that is given again finds its earlier job.
std::string identity_of(const std::filesystem::path& case_file, const Settings& overrides);

}  // namespace amrc::cli
