// Puts the sound of a second card onto the first card's clock, closely enough to cancel noise
// with. Not thread-safe.
#pragma once

#include <optional>

#include "common/audio/sound.h"

namespace pitlink::car {

class CardAligner {
 public:
  void add_reference(const Block& block, Time captured);

  /// The reference for the first card's next block, which was captured at `captured`. Empty while
  /// that has not come, and then the call is to be repeated or `skip` called.
  [[nodiscard]] std::optional<Block> take(Time captured);
  void skip() { position_.reset(); }

 private:
  /// A card's true pace, by a straight line through its stamps that forgets over a minute.
  class Pace {
   public:
    /// False when the stamps have jumped, and the line starts again.
    bool add(Time captured);
    /// The length of a block, in nominal blocks.
    [[nodiscard]] double block_length() const;

   private:
    std::optional<Time> last_;
    // Weighted sums over the stamps, relative to the latest: its age in blocks, and its lateness.
    double weight_ = 0;
    double age_ = 0;
    double age_squared_ = 0;
    double late_ = 0;
    double age_by_late_ = 0;
  };

  std::vector<float> reference_;
  Time reference_end_;
  std::optional<double> position_;
  double offset_ = 0;  ///< Between `position_` and what the stamps say, averaged.
  Pace voice_pace_;
  Pace reference_pace_;
};

}  // namespace pitlink::car
