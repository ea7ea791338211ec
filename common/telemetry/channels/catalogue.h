// Every channel that can be shown: the GPS's, those of the loaded DBC files, and the computed ones.
// It never changes, so any thread may use it.
#pragma once

#include <list>
#include <unordered_map>

#include "common/telemetry/math/program.h"
#include "common/telemetry/signals/dbc.h"
#include "proto/reading.h"

namespace pitlink {

enum class GpsChannel : std::uint8_t {
  kLatitude,
  kLongitude,
  kSpeed,
  kHeading,
  kAltitude,
  kSatellites
};
[[nodiscard]] const Signal& gps_signal(GpsChannel channel);

/// A DBC file's name, after an optional "BUS=" that keeps it to that bus.
struct DbcChoice {
  std::string bus;
  fs::path file;
  std::string name;  ///< What people call a file that Pitlink keeps under a name of its own.
  std::shared_ptr<const DbcFile> content;  ///< Null until it has been read.

  [[nodiscard]] static DbcChoice parse(const std::string& text);
  /// Throws when the file cannot be read, or is no DBC file.
  [[nodiscard]] std::shared_ptr<const DbcFile> read() const;
  /// With its folder, if it is the user's own file.
  [[nodiscard]] std::string title() const { return name.empty() ? file.string() : name; }
  [[nodiscard]] std::string short_title() const {
    return name.empty() ? file.filename().string() : name;
  }
  /// Whatever has been read of it.
  bool operator==(const DbcChoice& other) const {
    return bus == other.bus && file == other.file && name == other.name;
  }
};

class Catalogue {
 public:
  /// A file that cannot be read is among the problems. Where two define an ID or a name, the first
  /// counts.
  explicit Catalogue(const std::vector<DbcChoice>& files = {}, MathPlan math = {});
  Catalogue(const Catalogue&) = delete;
  Catalogue& operator=(const Catalogue&) = delete;
  ~Catalogue() = default;

  /// Null when no file describes the frame.
  [[nodiscard]] const CanMessage* message_for(const Reading& reading) const;
  /// Null when there is none of that name.
  [[nodiscard]] const Signal* find(const std::string& name) const;
  /// Null for a channel that comes in no CAN frame.
  [[nodiscard]] const CanMessage* message_holding(const Signal& signal) const;
  /// In the order of the files.
  [[nodiscard]] const std::vector<const Signal*>& all() const { return all_; }
  [[nodiscard]] const std::vector<std::string>& problems() const { return problems_; }
  /// A line for each file that is not in UTF-8.
  [[nodiscard]] const std::vector<std::string>& encodings() const { return encodings_; }
  [[nodiscard]] const std::shared_ptr<const MathProgram>& math() const { return math_; }
  /// The files that are kept to one bus.
  [[nodiscard]] const std::vector<DbcChoice>& bound_files() const { return bound_files_; }
  /// Throws when a file could not be read at all, or one of these channels is unknown.
  void require(const std::vector<std::string>& channels) const;

 private:
  struct Entry {
    std::string bus;
    const CanMessage* message = nullptr;  ///< Null where several fit, so that none is taken.
  };
  using Index = std::unordered_map<std::uint32_t, std::vector<Entry>>;

  void add(const DbcChoice& choice);
  void add_computed(MathPlan plan);
  void add_to_groups(const Entry& entry);

  std::list<Dbc> files_;
  Index by_id_;
  /// J1939's messages, by all of the ID but the priority; by group and sender; and by group.
  std::array<Index, 3> by_group_;
  std::unordered_map<std::string_view, const Signal*> by_name_;
  std::vector<const Signal*> all_;
  std::vector<std::string> problems_;
  std::vector<std::string> encodings_;
  std::vector<DbcChoice> bound_files_;
  std::string failure_;
  std::shared_ptr<const MathProgram> math_;
};

}  // namespace pitlink
