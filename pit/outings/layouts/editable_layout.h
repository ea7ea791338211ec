// A layout that is loaded and can be edited: a car's, or an outing's. No reader waits for an edit,
// and no edit waits for a save. Any thread.
#pragma once

#include <atomic>

#include "common/sys/guarded.h"
#include "common/telemetry/channels/telemetry.h"

namespace pitlink::pit {

class EditableLayout {
 public:
  using Edit = std::function<void(Layout&)>;

  virtual ~EditableLayout() = default;

  [[nodiscard]] DataSetup setup() const { return loaded_.get()->setup; }
  /// With the last save, the DBC files, the expressions and the limits.
  [[nodiscard]] std::vector<std::string> problems() const;
  /// Empty unless a save has failed.
  [[nodiscard]] virtual std::string why_unsaved() const = 0;
  /// Rises with each change. No two layouts ever have the same.
  [[nodiscard]] int version() const { return loaded_.get()->version; }

  /// Throws, and changes nothing, when it brings a wrong expression or a limit that can never be
  /// met. A DBC file that comes without its content is read here.
  void change(const Edit& edit);
  /// Takes a whole layout, whatever is wrong in it.
  void replace(Layout layout);
  /// Puts back the lines from before they were last changed.
  void undo_lines();
  [[nodiscard]] bool can_undo_lines() const { return !loaded_.get()->earlier_lines.empty(); }

 protected:
  /// Takes what has been read from the disk, unless there has been an edit since `as_of`. No edit
  /// can come between that and `on_taken`.
  bool take_up(Layout layout, Tracks tracks, std::vector<std::string> problems, int as_of,
               const std::function<void()>& on_taken = nullptr);
  /// For laps from now on. What is computed by lap goes on as it is.
  void set_tracks(Tracks tracks);

 private:
  struct Loaded {
    DataSetup setup;
    std::vector<std::string> problems;
    std::vector<Gates> earlier_lines;
    int version = 0;
  };

  /// Called for each edit, and for one at a time.
  virtual void save(const Layout& before, const Layout& after) = 0;

  [[nodiscard]] static Loaded with_layout(Loaded loaded, Layout layout);
  void publish(Loaded loaded);

  std::mutex changing_;
  Guarded<std::shared_ptr<const Loaded>> loaded_{std::make_shared<Loaded>()};
};

/// Whether the two can share a catalogue.
[[nodiscard]] bool has_same_channels(const Layout& one, const Layout& other);
[[nodiscard]] std::shared_ptr<const Catalogue> load_catalogue(const Layout& layout, Tracks tracks);

}  // namespace pitlink::pit
