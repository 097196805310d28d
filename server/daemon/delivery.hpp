#pragma once

#include "amrc/v1/jobs.pb.h"
#include "server/daemon/data_folder.hpp"
#include "support/scratch.hpp"

namespace amrc {

/// Stores a case and its files as they arrive, in a job folder that goes with this object unless it is moved away.
class Delivery {
 public:
  Delivery(const DataFolder& data, std::int64_t most_bytes);

  /// Takes the messages of SubmitJob in order. Throws a Refusal for a bad file name, or beyond the limit.
  void add(const v1::SubmitJobRequest& part);

  [[nodiscard]] JobFolder folder() const { return {staged_.path()}; }

 private:
  ScratchFolder staged_;
  std::int64_t most_bytes_;
  std::int64_t received_ = 0;
  bool has_case_ = false;
};

}  // namespace amrc
