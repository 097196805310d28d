#pragma once

#include <functional>

#include "server/daemon/store.hpp"

namespace amrc {

/// Takes the messages of SubmitJob from `read`, which returns false at their end; has the case checked in a child
/// process; and queues the job. Throws, with nothing left behind, if there is a mistake.
v1::Job accept_submission(Store& store, int cores, const std::function<bool(v1::SubmitJobRequest&)>& read);

}  // namespace amrc
