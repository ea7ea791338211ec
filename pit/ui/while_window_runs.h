// Does what may wait for the disk, without holding up Speak or the picture. For the window's
// thread.
#pragma once

#include <QEventLoop>
#include <QTimer>
#include <future>

#include "proto/units.h"

namespace pitlink::pit {

/// Runs `work` on another thread, and returns or throws what it does. As during a dialog, anything
/// may happen in the window meanwhile.
template <typename Work>
auto while_window_runs(Work work) {
  auto result = std::async(std::launch::async, std::move(work));
  const auto done = [&](Duration patience) {
    return result.wait_for(patience) == std::future_status::ready;
  };
  if (!done(5ms)) {
    QEventLoop loop;
    QTimer timer;
    QObject::connect(&timer, &QTimer::timeout, [&] {
      if (done(0ms)) loop.quit();
    });
    timer.start(2ms);
    loop.exec();
  }
  return result.get();
}

}  // namespace pitlink::pit
