#include "parallel/threads.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <optional>

namespace amrc {
namespace {

/// Empty while there is only one thread.
std::optional<tbb::global_control>& thread_limit() {
  static std::optional<tbb::global_control> limit;
  return limit;
}

}  // namespace

void use_threads(int count) {
  thread_limit().reset();
  if (count > 1) thread_limit().emplace(tbb::global_control::max_allowed_parallelism, count);
}

void do_both(const std::function<void()>& one, const std::function<void()>& other) {
  if (thread_limit()) return tbb::parallel_invoke(one, other);
  one();
  other();
}

void for_each_range(std::size_t count, std::size_t length, const std::function<void(std::size_t, std::size_t)>& work) {
  const std::size_t ranges = (count + length - 1) / length;
  const auto do_range = [&](std::size_t range) { work(range * length, std::min(count, (range + 1) * length)); };
  if (thread_limit() && ranges > 1)
    return tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, ranges, do_range); });
  for (std::size_t range = 0; range < ranges; ++range) do_range(range);
}

}  // namespace amrc
