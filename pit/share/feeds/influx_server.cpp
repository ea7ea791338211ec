// Writes to InfluxDB over HTTP, by the interface of version 1, 2 or 3.
#include "common/sys/error.h"
#include "feed_libraries.h"
#include "pit/share/feeds/feed_server.h"

#ifdef PITLINK_HAS_INFLUX
#include <curl/curl.h>

#include <regex>

#include "common/sys/handle.h"
#include "common/sys/machine.h"
#include "pit/share/feeds/feed_text.h"
#include "pit/share/feeds/recently_sent.h"
#include "proto/json.h"
#include "proto/lower_case.h"

namespace pitlink::pit {
namespace {

// Version 3 repeats each line that it refuses.
constexpr std::size_t kMostAnswerBytes = 8 << 20;
// A request ends with the line that passes this. A proxy such as nginx refuses one of over 1 MB.
constexpr std::size_t kRequestBytes = 500'000;

class InfluxServer : public FeedServer {
 public:
  explicit InfluxServer(const FeedTarget& target)
      : target_(target),
        name_(to_string(target.address)),
        root_((target.tls ? "https://" : "http://") + name_ + "/") {
    auto path = target.path;
    if (path.find("precision=") != std::string::npos)
      fail("leave the precision out of the URL: times are in nanoseconds");
    if (path.find('?') != std::string::npos) {
      write_path_ = path.starts_with('?') ? "write" + path : path;
      return;
    }
    while (path.ends_with('/')) path.pop_back();
    database_ = path.empty() ? "pitlink" : path;
    if (percent_decoded(database_).find_first_of("/\\\"\n&+;") != std::string::npos)
      fail(
          "the path must be a database's name, or whole, as in "
          "/api/v2/write?org=ORG&bucket=BUCKET");
    write_path_ = "write?db=" + database_;
  }

  std::string send(const FeedBatch& batch, const std::stop_token& stop) override {
    // After a failure the server may be another, or have lost what it had not saved.
    if (!std::exchange(in_touch_, false)) {
      find_version(stop);
      for (const auto& sent : unsaved_.all()) (void)write(sent.request, stop);
    }
    const auto lines = influx_lines(batch);
    std::string refusal;
    std::size_t from = 0;
    // An empty batch is sent too, to see whether the server is there.
    do {
      const auto to = std::min(lines.find('\n', from + kRequestBytes), lines.size()) + 1;
      if (auto why = write(lines.substr(from, to - from), stop); !why.empty())
        refusal = std::move(why);
      from = to;
    } while (from < lines.size());
    if (is_version_3_ && !lines.empty()) unsaved_.add(lines, lines.size());
    in_touch_ = true;
    return refusal;
  }

 private:
  /// On its older paths, version 3 holds each request until its next flush, and refuses all of one
  /// for a single line.
  void find_version(const std::stop_token& stop) {
    if (is_version_3_) return;
    (void)request("ping", nullptr, stop);
    curl_header* version = nullptr;
    const bool says_3 = curl_easy_header(curl_.get(), "X-Influxdb-Version", 0, CURLH_HEADER, -1,
                                         &version) == CURLHE_OK &&
                        std::string_view(version->value).starts_with("3.");
    if (!says_3 && !is_empty_write(post(write_path_, "", stop))) return;
    std::smatch named;
    if (!std::regex_search(write_path_, named, std::regex("[?&](?:db|bucket)=([^&]+)"))) return;
    write_path_ =
        fmt::format("api/v3/write_lp?db={}&precision=nanosecond&accept_partial=true&no_sync=true",
                    named.str(1));
    database_.clear();
    is_version_3_ = true;
    curl_.reset();
  }

  /// How version 3 answers a request without lines.
  [[nodiscard]] bool is_empty_write(long status) const {
    return status == 400 && parse_object(answer_).is_null() &&
           lower_case(answer_).find("empty") != std::string::npos;
  }

  /// Returns why the server has refused points for good. Throws where another try may succeed.
  std::string write(const std::string& lines, const std::stop_token& stop) {
    auto status = post(write_path_, lines, stop);
    if (status == 404 && !database_.empty()) {
      (void)post("query?q=CREATE+DATABASE+%22" + database_ + "%22", "", stop);
      status = post(write_path_, lines, stop);
    }
    if (status / 100 == 2 || (lines.empty() && is_empty_write(status))) return "";
    const auto json = parse_object(answer_);
    auto why = text_field(json, json.contains("message") ? "message" : "error", 200);
    if (const auto& refused = elements(json, "data"); !refused.empty())
      why += ": " + text_field(refused[0], "error_message", 200);
    // Only InfluxDB's own word on the points is final. A proxy, or an https port, says 400 too.
    const bool of_points =
        !why.empty() && (status == 422 || (status == 400 && is_about_points(why)));
    if (of_points) return lines.empty() ? "" : why;
    const bool unauthorised = status == 401 || status == 403;
    fail("{} answers {}{}{}", name_, status, why.empty() ? "" : ": " + why,
         unauthorised
             ? " (check the URL's user and PITLINK_INFLUX_PASSWORD, or PITLINK_INFLUX_TOKEN)"
             : "");
  }

  static bool is_about_points(const std::string& why) {
    return std::ranges::any_of(
        std::array{"partial write", "pars", "points", "conflict", "empty"},
        [&](const char* words) { return why.find(words) != std::string::npos; });
  }

  template <typename T>
  void set(CURLoption option, T value) {
    curl_easy_setopt(curl_.get(), option, value);
  }

  void open() {
    static const auto kStarted = curl_global_init(CURL_GLOBAL_DEFAULT);
    curl_.reset(kStarted == CURLE_OK ? curl_easy_init() : nullptr);
    if (!curl_) fail("cannot start an HTTP client");
    std::vector<std::string> headers{"Content-Type: text/plain; charset=utf-8", "Expect:"};
    auto token = environment("PITLINK_INFLUX_TOKEN");
    if (token.empty() && is_version_3_) token = environment("PITLINK_INFLUX_PASSWORD");
    headers_.reset();
    if (!token.empty()) {
      headers.push_back(fmt::format("Authorization: {} {}", is_version_3_ ? "Bearer" : "Token",
                                    plain_text(token, 4096)));
    } else if (!target_.user.empty()) {
      set(CURLOPT_USERNAME, target_.user.c_str());
      set(CURLOPT_PASSWORD, environment("PITLINK_INFLUX_PASSWORD").c_str());
    }
    for (const auto& header : headers)
      headers_.reset(curl_slist_append(headers_.release(), header.c_str()));
    set(CURLOPT_HTTPHEADER, headers_.get());
    set(CURLOPT_USERAGENT, "pitlink/" PITLINK_VERSION);
    if (!target_.trusted.empty()) {
      set(CURLOPT_CAINFO, target_.trusted.c_str());
      set(CURLOPT_CAPATH, static_cast<const char*>(nullptr));
    }
    // A proxy in the environment is for the internet, and the server is usually in the garage.
    if (!target_.tls) set(CURLOPT_PROXY, "");
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_CONNECTTIMEOUT, static_cast<long>(kFeedPatience / 1s));
    set(CURLOPT_LOW_SPEED_TIME, static_cast<long>(2 * kFeedPatience / 1s));
    set(CURLOPT_LOW_SPEED_LIMIT, 1L);
    set(CURLOPT_WRITEDATA, &answer_);
    set(
        CURLOPT_WRITEFUNCTION, +[](char* bytes, std::size_t, std::size_t size, void* text) {
          auto& answer = *static_cast<std::string*>(text);
          answer.append(bytes, std::min(size, kMostAnswerBytes - answer.size()));
          return size;
        });
    set(CURLOPT_NOPROGRESS, 0L);
    set(
        CURLOPT_XFERINFOFUNCTION, +[](void* stop, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
          return static_cast<const std::stop_token*>(stop)->stop_requested() ? 1 : 0;
        });
  }

  long post(const std::string& path, const std::string& body, const std::stop_token& stop) {
    return request(path, &body, stop);
  }

  /// A GET without a body. Returns the HTTP status.
  long request(const std::string& path, const std::string* body, const std::stop_token& stop) {
    if (!curl_) open();
    answer_.clear();
    set(CURLOPT_URL, (root_ + path).c_str());
    set(CURLOPT_HTTPGET, 1L);
    if (body != nullptr) {
      set(CURLOPT_POSTFIELDS, body->c_str());
      set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body->size()));
    }
    set(CURLOPT_XFERINFODATA, &stop);
    const auto result = curl_easy_perform(curl_.get());
    if (result == CURLE_PEER_FAILED_VERIFICATION)
      fail(
          "the certificate of {} is not trusted, or is another host's (--feed-ca names one to "
          "trust)",
          name_);
    if (result != CURLE_OK) fail("cannot reach {}: {}", name_, curl_easy_strerror(result));
    long status = 0;
    curl_easy_getinfo(curl_.get(), CURLINFO_RESPONSE_CODE, &status);
    return status;
  }

  FeedTarget target_;
  std::string name_;
  std::string root_;
  std::string write_path_;
  std::string database_;  ///< As in the URL. Empty when that gives the whole path.
  bool in_touch_ = false;
  bool is_version_3_ = false;
  RecentlySent<std::string> unsaved_;
  std::string answer_;
  Handle<curl_slist, curl_slist_free_all> headers_;
  Handle<CURL, curl_easy_cleanup> curl_;
};

}  // namespace

std::unique_ptr<FeedServer> make_influx_server(const FeedTarget& target) {
  return std::make_unique<InfluxServer>(target);
}

}  // namespace pitlink::pit
#else
std::unique_ptr<pitlink::pit::FeedServer> pitlink::pit::make_influx_server(
    const FeedTarget& /*target*/) {
  fail("this build has no InfluxDB (install libcurl4-openssl-dev, and build again)");
}
#endif
