#include "pit/web/http_server.h"

#include <microhttpd.h>
#include <sys/stat.h>

#include "common/sys/error.h"
#include "common/sys/handle.h"
#include "common/sys/log.h"
#include "pit/web/shared_port.h"

namespace pitlink::pit {
namespace {

constexpr unsigned kMostConnections = 300;
// Less than all, so that one machine cannot shut the others out.
constexpr unsigned kMostConnectionsOfOneAddress = 200;
constexpr unsigned kIdleSeconds = 15;

constexpr std::array<std::pair<const char*, const char*>, 7> kHeadersOfEveryAnswer{{
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for "
     "'script'"},
    {"X-Content-Type-Options", "nosniff"},
    {"X-Frame-Options", "DENY"},
    // The token is in the address.
    {"Referrer-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"X-Robots-Tag", "noindex"},
}};

struct Exchange {
  HttpRequest request;
  std::size_t most_bytes = 0;
};

std::optional<std::string> header_of(MHD_Connection* connection, const char* name) {
  const char* value = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

HttpRequest head_of(MHD_Connection* connection, const char* method, const char* path, bool secure) {
  const int socket =
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
  HttpRequest request{.method = method,
                      .path = path,
                      .host = header_of(connection, "Host").value_or(""),
                      .origin = header_of(connection, "Origin"),
                      .secure = secure,
                      .client = remote_address_of(socket),
                      .local = local_address_of(socket)};
  const auto add = [](void* query, MHD_ValueKind, const char* name, const char* value) {
    (*static_cast<std::map<std::string, std::string>*>(query))[name] =
        value != nullptr ? value : "";
    return MHD_YES;
  };
  MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add, &request.query);
  return request;
}

void check_length(MHD_Connection* connection, std::size_t most_bytes) {
  if (header_of(connection, "Transfer-Encoding"))
    throw Refusal(HttpStatus::kNoLength, "a request must say how long it is");
  const auto length = header_of(connection, "Content-Length").value_or("0");
  if (std::strtoull(length.c_str(), nullptr, 10) > most_bytes)
    throw Refusal(HttpStatus::kTooLarge,
                  fmt::format("that is more than the {} kB that the pit takes", most_bytes / 1024));
}

struct BodyStream {
  std::function<std::string_view()> next;
  std::string_view rest;

  static ssize_t read(void* self, std::uint64_t /*at*/, char* out, std::size_t room) {
    auto& stream = *static_cast<BodyStream*>(self);
    try {
      if (stream.rest.empty()) stream.rest = stream.next();
    } catch (const std::exception& error) {
      log_warning("a download has failed: {}", error.what());
      return MHD_CONTENT_READER_END_WITH_ERROR;
    }
    const auto size = stream.rest.copy(out, room);
    stream.rest.remove_prefix(size);
    return size > 0 ? static_cast<ssize_t>(size) : MHD_CONTENT_READER_END_OF_STREAM;
  }
};

MHD_Response* streamed(std::function<std::string_view()> next) {
  auto stream = std::make_unique<BodyStream>(BodyStream{std::move(next)});
  const auto end = [](void* self) {
    std::default_delete<BodyStream>()(static_cast<BodyStream*>(self));
  };
  auto* response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 1 << 18, BodyStream::read,
                                                     stream.get(), end);
  if (response != nullptr) std::ignore = stream.release();
  return response;
}

MHD_Result reply(MHD_Connection* connection, HttpResponse response) {
  Handle<MHD_Response, MHD_destroy_response> made;
  if (struct stat facts{}; response.file && fstat(response.file.get(), &facts) == 0) {
    made.reset(MHD_create_response_from_fd64(facts.st_size, response.file.get()));
    if (made) (void)response.file.release();
  } else if (response.stream) {
    made.reset(streamed(std::move(response.stream)));
  } else {
    made.reset(MHD_create_response_from_buffer(response.body.size(), response.body.data(),
                                               MHD_RESPMEM_MUST_COPY));
  }
  if (!made) return MHD_NO;
  MHD_add_response_header(made.get(), "Content-Type", response.type.c_str());
  for (const auto& [name, value] : kHeadersOfEveryAnswer)
    MHD_add_response_header(made.get(), name, value);
  for (const auto& [name, value] : response.headers)
    MHD_add_response_header(made.get(), name.c_str(), value.c_str());
  return MHD_queue_response(connection, static_cast<unsigned>(response.status), made.get());
}

MHD_Result refuse(MHD_Connection* connection, HttpStatus status, const char* why) {
  return reply(connection, {.status = status, .type = "text/plain; charset=utf-8", .body = why});
}

}  // namespace

struct HttpServer::Callbacks {
  /// Called once with the head, once for each piece of the body, and once at the end.
  static MHD_Result on_request(void* self, MHD_Connection* connection, const char* path,
                               const char* method, const char* /*version*/, const char* piece,
                               std::size_t* piece_size, void** context) {
    const auto& server = *static_cast<const HttpServer*>(self);
    auto* exchange = static_cast<Exchange*>(*context);
    try {
      if (exchange == nullptr) {
        auto request = head_of(connection, method, path, !server.pem_.empty());
        const auto most_bytes = server.handlers_.admit(request);
        check_length(connection, most_bytes);
        *context = new Exchange{std::move(request), most_bytes};
        return MHD_YES;
      }
      if (*piece_size == 0) return reply(connection, server.handlers_.answer(exchange->request));
      exchange->request.body.append(piece, *piece_size);
      *piece_size = 0;
      return exchange->request.body.size() <= exchange->most_bytes ? MHD_YES : MHD_NO;
    } catch (const Refusal& refusal) {
      return refuse(connection, refusal.status, refusal.what());
    } catch (const std::exception& error) {
      return refuse(connection, HttpStatus::kBadRequest, error.what());
    }
  }

  static void on_done(void* /*self*/, MHD_Connection* /*connection*/, void** context,
                      MHD_RequestTerminationCode /*why*/) {
    delete static_cast<Exchange*>(*context);
    *context = nullptr;
  }
};

HttpServer::HttpServer(Handlers handlers, std::string pem)
    : handlers_(std::move(handlers)), pem_(std::move(pem)) {
  const bool secure = !pem_.empty();
  // Its own log stays off, since it would name addresses, and with them tokens.
  const unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_INTERNAL_POLLING_THREAD |
                         MHD_USE_POLL | MHD_USE_ITC | MHD_USE_NO_LISTEN_SOCKET |
                         (secure ? MHD_USE_TLS : MHD_NO_FLAG);
  std::vector<MHD_OptionItem> options{
      {MHD_OPTION_CONNECTION_LIMIT, kMostConnections},
      {MHD_OPTION_PER_IP_CONNECTION_LIMIT, kMostConnectionsOfOneAddress},
      {MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds}};
  if (secure) {
    options.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, pem_.data()});
    options.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, pem_.data()});
  }
  options.push_back({MHD_OPTION_END});
  // Its threads inherit the priority of the one that starts them.
  std::jthread([&] {
    yield_to_live_work();
    daemon_ = MHD_start_daemon(flags, 0, nullptr, nullptr, Callbacks::on_request, this,
                               MHD_OPTION_NOTIFY_COMPLETED, Callbacks::on_done, nullptr,
                               MHD_OPTION_ARRAY, options.data(), MHD_OPTION_END);
  }).join();
  if (daemon_ == nullptr) fail("cannot start the page's {} server", secure ? "https" : "http");
}

HttpServer::~HttpServer() { MHD_stop_daemon(daemon_); }

void HttpServer::adopt(Descriptor connection) {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  // It closes the connection itself, also when it has no room for it.
  if (getpeername(connection.get(), address, &size) == 0)
    MHD_add_connection(daemon_, connection.release(), address, size);
}

}  // namespace pitlink::pit
