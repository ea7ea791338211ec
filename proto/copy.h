// The messages by which the pit copies the car's recordings. The pit asks for one thing at a time;
// the answers carry the request's tag, and use only what live media leaves of the link.
#pragma once

#include <optional>
#include <string>

#include "proto/outing_date.h"
#include "proto/units.h"

namespace pitlink {

struct CopyRequest {
  enum class Ask : std::uint8_t {
    kOutings,
    kFiles,
    kRead,
    kHeld,      ///< The pit holds every file of the listing with this digest.
    kLocate,    ///< Where a camera's recording from one time to another lies.
    kPart,      ///< Like `kRead`, but the digest is only of the bytes that are sent.
    kVerified,  ///< The pit has this closed segment on its disk, so the car may free it.
    kRemove,    ///< The engineer wants the outing removed from the car.
  };

  Ask ask = Ask::kOutings;
  std::uint32_t tag = 0;
  int outing = 0;        ///< Its number on the car.
  std::uint64_t id = 0;  ///< Its identity, in case the stick has been changed.
  std::string digest;    ///< Of the listing that the pit knows.
  std::string name;
  std::int64_t offset = 0;
  std::int64_t size = 0;  ///< Where to stop: a log may have grown since it was listed.
  int camera = 1;
  Duration from{};  ///< Since the outing began.
  Duration to{};
};

struct ListedOuting {
  int number = 0;
  std::uint64_t id = 0;
  std::string started;
  std::int64_t bytes = 0;
  bool held = false;
  OutingDate::Source dated_by{};
};

struct ListedFile {
  std::string name;
  std::int64_t size = 0;
};

/// A run of whole clusters in a segment, which plays when it follows that segment's head.
struct LocatedPart {
  std::string name;
  std::int64_t offset = 0;
  std::int64_t end = 0;
  Duration from{};
  Duration to{};
};

/// The last answer to a request.
struct CopyAnswer {
  std::string error;
  std::vector<ListedOuting> outings;
  /// Of a listing; or, after a read, the SHA-256 of the file from its start up to `size`.
  std::string digest;
  std::vector<ListedFile> files;  ///< Left out when the pit's digest was right.
  bool closing = false;           ///< A segment that was asked to close is not listed yet.
  bool finished = false;          ///< The outing will never change again.
  std::vector<ListedFile> open;   ///< With a listing: the files that are still being written.
  std::optional<LocatedPart> part;
  Duration stored_to{};  ///< With `kLocate`: nothing more from before this will reach the disk.
};

struct CopyReply {
  std::uint32_t tag = 0;
  std::optional<CopyAnswer> answer;  ///< Without one, this is a piece of a file.
  std::int64_t offset = 0;
  ByteView data;

  void write(Bytes& out) const;
  [[nodiscard]] static std::optional<CopyReply> read(ByteView message);
};

[[nodiscard]] std::string to_message(const CopyRequest& request);
[[nodiscard]] std::optional<CopyRequest> parse_copy_request(std::string_view message);

}  // namespace pitlink
