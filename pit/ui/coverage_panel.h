// A small map for each link, coloured by how good it was at each place.
#pragma once

#include <QWidget>

#include "pit/live/sensors/link_coverage.h"

namespace pitlink::pit {

class CoveragePanel : public QWidget {
 public:
  /// It hides while there is no map.
  void show_maps(std::vector<CoverageMap> maps);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  std::vector<CoverageMap> maps_;
};

}  // namespace pitlink::pit
