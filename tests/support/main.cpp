// Starts the unit tests.
#include <gmock/gmock.h>

#include <cstdlib>

#include "common/sys/libav.h"
#include "support/scratch.h"

int main(int count, char** arguments) {
  testing::InitGoogleMock(&count, arguments);
  pitlink::silence_libav();
  // No test may read or change the settings and outings of whoever runs it.
  const pitlink::Scratch home;
  for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME"})
    setenv(variable, home.path().c_str(), 1);  // NOLINT(concurrency-mt-unsafe): no thread runs yet
  return RUN_ALL_TESTS();
}
