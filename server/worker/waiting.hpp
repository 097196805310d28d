#pragma once

namespace amrc {

/// Makes the calling thread sleep while it waits in MPI for other ranks, where Open MPI would only yield.
void sleep_in_long_waits();

}  // namespace amrc
