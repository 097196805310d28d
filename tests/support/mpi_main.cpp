#include <gtest/gtest.h>

#include "parallel/communicator.hpp"

int main(int argc, char** argv) {
  const amrc::MpiSession mpi;
  GTEST_FLAG_SET(brief, !amrc::Communicator::world().is_root());
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
