#include "pit/share/feeds/export_to_feeds.h"

#include <fmt/chrono.h>

#include <thread>

#include "common/sys/clock.h"
#include "common/sys/error.h"
#include "common/sys/log.h"
#include "pit/outings/formats/input_facts.h"
#include "pit/share/feeds/feed_progress.h"
#include "pit/share/feeds/feed_server.h"

namespace pitlink::pit {
namespace {

void send_patiently(FeedServer& server, const FeedBatch& batch,
                    const std::function<bool()>& go_on) {
  std::string refusal;
  for (std::optional<Time> failed_at;; std::this_thread::sleep_for(400ms)) {
    try {
      refusal = server.send(batch, {});
      break;
    } catch (const std::runtime_error& error) {
      if (!failed_at) log_warning("{}; trying again for a minute", error.what());
      failed_at = failed_at.value_or(now());
      if (now() - *failed_at > 1min) throw;
    }
    if (!go_on()) fail("the export was cancelled");
  }
  if (!refusal.empty()) fail("the server has refused samples: {}", refusal);
}

}  // namespace

std::vector<Remark> export_to_feeds(const ExportJob& job, const std::vector<FeedTarget>& targets,
                                    const ExportProgress& progress) {
  const auto facts = describe_input(job.input);
  const auto fed = facts.has_exact_start ? std::nullopt : start_as_fed(job.input);
  const auto started = fed.value_or(facts.started);
  FeedBatcher batcher(job.setup.catalogue, facts.car, started);
  std::vector<std::unique_ptr<FeedServer>> servers;
  for (const auto& target : targets)
    (void)servers.emplace_back(make_feed_server(target))->send(batcher.batch(), {});

  double done = 0;
  const auto send = [&] {
    for (const auto& server : servers)
      send_patiently(*server, batcher.batch(), [&] { return progress(done); });
    batcher.clear();
  };
  SampleSource source(job.input, job.setup.catalogue, job.range, job.channels);
  source.walk(
      [&](double share) {
        done = share;
        return progress(done);
      },
      [&](Duration at, const Signal& signal, Value value) {
        if (batcher.batch().full() && batcher.batch().rows.back().at != started + at) send();
        batcher.add(at, signal, value);
      });
  send();
  progress(1);

  auto account = source.account();
  const auto doubt = fed && fed != facts.started ? "" : facts.doubt_about_date();
  account.push_back(
      {fmt::format("the samples are those of \"{}\", with time 0 at {:%Y-%m-%d %H:%M:%S} UTC{}",
                   batcher.batch().car,
                   fmt::gmtime(static_cast<std::time_t>(started.time_since_epoch() / 1s)),
                   doubt.empty() ? "" : ": " + doubt),
       !fed && !facts.dated});
  return account;
}

}  // namespace pitlink::pit
