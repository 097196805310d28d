#pragma once

#include <cstddef>
#include <functional>

namespace amrc {

// How work is divided never depends on the number of threads, and so neither does a result. Only the thread that
// started the work may use MPI or evaluate an expression.

/// Lets the calls below use that many threads, with the caller's. Until then they use that one alone.
void use_threads(int count);

/// Does both, side by side if a thread is free. While it waits, the caller may take up any other work.
void do_both(const std::function<void()>& one, const std::function<void()>& other);

/// Calls `work(first, end)` for ranges of at most `length` that cover 0 up to `count`. While it waits, the caller takes
/// up no other work, so it may be using what is local to its thread.
void for_each_range(std::size_t count, std::size_t length, const std::function<void(std::size_t, std::size_t)>& work);

/// A range of that many cells is worth handing to another thread.
inline constexpr std::size_t cells_per_range = 1024;

}  // namespace amrc
