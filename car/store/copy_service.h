// Answers the pit's requests for recordings, on a thread of its own. A new request ends the one
// before it. Any thread.
#pragma once

#include "car/store/copy_responder.h"
#include "car/store/recording.h"
#include "common/net/channel.h"
#include "common/sys/bounded_queue.h"

namespace pitlink::car {

class CopyService {
 public:
  /// `recording` is null on a car that does not record.
  CopyService(Channel& channel, Recording* recording);

  void request(ByteView message);

 private:
  struct Job {
    CopyRequest request;
    int resumptions = 0;  ///< After another, pieces may be missing, and the pit asks again.
  };

  void serve(const Job& job, const std::stop_token& stop);
  /// Waits for room on the link. False when the job is over.
  bool send(const Job& job, const CopyReply& reply, const std::stop_token& stop);

  Channel& channel_;
  Recording* recording_;
  CopyResponder responder_;
  BoundedQueue<Job> newest_{1};
  Bytes message_;
  std::jthread thread_;
};

}  // namespace pitlink::car
