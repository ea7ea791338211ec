#include "pit/share/rtc/rtc_server.h"

#include <asio/post.hpp>
#include <asio/steady_timer.hpp>
#include <future>
#include <list>
#include <map>

#include "pit/share/rtc/rtc_call.h"

namespace pitlink::pit {
namespace {

constexpr Duration kRtcTendInterval = 50ms;
// A stream that has passed no check by then is a stranger's.
constexpr Duration kTimeToProveStream = 3s;
constexpr std::size_t kMostStreams = 128;
// Frames of all feeds that wait for the thread: about a second of them.
constexpr int kMostWaitingFrames = 300;

}  // namespace

class RtcServer::Loop {
 public:
  Loop() {
    tend();
    thread_ = start_worker("webrtc", [this](const std::stop_token&) {
      yield_to_live_work();
      io_.run();
    });
  }
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;
  ~Loop() {
    io_.stop();
    thread_.join();
  }

  void deliver(const MediaFeed* feed, MediaFramePtr frame) {
    if (waiting_frames_ > kMostWaitingFrames) {
      dropped_frames_ = true;
      return;
    }
    ++waiting_frames_;
    asio::post(io_, [this, feed, frame = std::move(frame)] {
      --waiting_frames_;
      for (auto& [viewer, call] : calls_) {
        if (call.feed() == feed) call.send(*frame);
      }
    });
  }

  std::string call(const Request& request, std::shared_ptr<MediaFeed> feed) {
    auto offer = RtcOffer::parse(request.offer);
    std::vector<asio::ip::address> addresses;
    addresses.reserve(request.addresses.size());
    for (const auto& text : request.addresses)
      addresses.push_back(unmapped(asio::ip::make_address(text)));
    std::packaged_task<std::string()> answer([&] {
      calls_.erase(request.viewer);
      feeds_.insert(feed);
      auto& call = calls_.try_emplace(request.viewer, dtls_, std::move(offer), std::move(feed))
                       .first->second;
      timer_.cancel();
      return call.answer(io_, addresses, request.tcp_port);
    });
    auto result = answer.get_future();
    asio::post(io_, std::move(answer));
    return result.get();
  }

  void hang_up(const std::string& viewer) {
    asio::post(io_, [this, viewer] { calls_.erase(viewer); });
  }

  void adopt(Descriptor connection) {
    asio::post(io_, [this, connection = std::move(connection)] {
      if (streams_.size() >= kMostStreams) return;
      // The family matters only to a socket that asio opens itself.
      asio::ip::tcp::socket socket(io_, asio::ip::tcp::v6(), dup(connection.get()));
      const auto stream = std::make_shared<PacketStream>(std::move(socket));
      streams_.emplace_back(stream, now());
      stream->listen([this](ByteView packet, const RtcPath& from) {
        for (auto& [viewer, call] : calls_) {
          if (call.receive(packet, from)) break;
        }
      });
    });
  }

  std::atomic<int> passing_through = 0;

 private:
  void tend() {
    timer_.expires_after(calls_.empty() ? 10 * kRtcTendInterval : kRtcTendInterval);
    timer_.async_wait([this](asio::error_code) { tend(); });
    std::erase_if(calls_, [](const auto& entry) { return entry.second.over(); });
    const bool lost_frames = dropped_frames_.exchange(false);
    std::map<MediaFeed*, std::set<Encoding>> needs;
    for (auto& [viewer, call] : calls_) {
      if (lost_frames) call.note_lost_frames();
      call.tend();
      needs[call.feed()].merge(call.needs());
    }
    for (const auto& feed : feeds_) feed->want(needs[feed.get()]);
    std::erase_if(feeds_, [](const auto& feed) { return feed.use_count() == 1; });
    passing_through = static_cast<int>(std::ranges::count_if(
        calls_, [](const auto& entry) { return entry.second.passes_through(); }));
    close_unused_streams();
  }

  void close_unused_streams() {
    for (const auto& [stream, since] : streams_) {
      const auto uses_it = [socket = stream.get()](const auto& entry) {
        return entry.second.uses(socket);
      };
      if (now() - since > kTimeToProveStream && std::ranges::none_of(calls_, uses_it))
        stream->close();
    }
    streams_.remove_if([](const auto& entry) { return entry.first->closed(); });
  }

  asio::io_context io_{1};
  asio::steady_timer timer_{io_};
  DtlsContext dtls_;
  std::atomic<int> waiting_frames_ = 0;
  std::atomic<bool> dropped_frames_ = false;
  std::set<std::shared_ptr<MediaFeed>> feeds_;
  std::map<std::string, RtcCall> calls_;
  std::list<std::pair<std::shared_ptr<PacketStream>, Time>> streams_;
  std::jthread thread_;
};

RtcServer::RtcServer() : loop_(std::make_unique<Loop>()) {}
RtcServer::~RtcServer() = default;

std::shared_ptr<MediaFeed> RtcServer::make_feed() {
  return std::make_shared<MediaFeed>(std::bind_front(&Loop::deliver, loop_.get()));
}
std::string RtcServer::call(const Request& request, std::shared_ptr<MediaFeed> feed) {
  return loop_->call(request, std::move(feed));
}
void RtcServer::hang_up(const std::string& viewer) { loop_->hang_up(viewer); }
void RtcServer::adopt(Descriptor connection) { loop_->adopt(std::move(connection)); }
int RtcServer::passing_through() const { return loop_->passing_through; }

}  // namespace pitlink::pit
