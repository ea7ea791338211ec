#include "car/store/copy_service.h"

namespace pitlink::car {
namespace {

// Enough to keep the link busy between two looks at the queue.
constexpr Duration kQueuedTime = 40ms;
constexpr Duration kLookInterval = 10ms;

}  // namespace

CopyService::CopyService(Channel& channel, Recording* recording)
    : channel_(channel),
      recording_(recording),
      responder_(recording != nullptr ? &recording->store() : nullptr) {
  thread_ = start_worker("copy service", [this](const std::stop_token& stop) {
    yield_to_live_work();
    while (!stop.stop_requested()) {
      if (const auto job = newest_.pop(stop)) serve(*job, stop);
    }
  });
}

void CopyService::request(ByteView message) {
  if (auto request = parse_copy_request(as_text(message)))
    newest_.push({std::move(*request), channel_.state().resumptions});
}

void CopyService::serve(const Job& job, const std::stop_token& stop) {
  CopyResponder::Progress progress;
  if (recording_ != nullptr) progress = {recording_->cutting(), recording_->stored_to()};
  responder_.respond(job.request, progress,
                     [&](const CopyReply& reply) { return send(job, reply, stop); });
}

bool CopyService::send(const Job& job, const CopyReply& reply, const std::stop_token& stop) {
  while (!stop.stop_requested() && newest_.empty()) {
    const auto link = channel_.state();
    if (link.resumptions != job.resumptions) return false;
    if (link.up && link.spare_queued <= link.capacity.bytes_in(kQueuedTime)) {
      message_.clear();
      reply.write(message_);
      return channel_.send(Id::kCopyReply, message_);
    }
    sleep_for(link.up ? kLookInterval : 10 * kLookInterval, stop);
  }
  return false;
}

}  // namespace pitlink::car
