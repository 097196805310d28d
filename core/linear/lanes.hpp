#pragma once

#include <cstddef>

// The processor's instructions are chosen at run time, so that one binary serves every machine.
#if defined(__x86_64__) && !defined(__clang__)
#define AMRC_VECTORISED [[gnu::target_clones("arch=x86-64-v3", "default")]]
#else
#define AMRC_VECTORISED
#endif

namespace amrc {

inline constexpr std::size_t lanes = 4;

/// Numbers that one vector instruction works on. They may lie anywhere in an array of doubles.
using Lanes [[gnu::vector_size(lanes * sizeof(double)), gnu::aligned(alignof(double)), gnu::may_alias]] = double;

// NOLINTNEXTLINE(readability-non-const-parameter): it is written through the cast
inline Lanes& lanes_at(double* first) { return *reinterpret_cast<Lanes*>(first); }
inline const Lanes& lanes_at(const double* first) { return *reinterpret_cast<const Lanes*>(first); }

}  // namespace amrc
