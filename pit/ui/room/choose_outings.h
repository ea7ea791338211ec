// Asks which outings are to get other DBC files.
#pragma once

#include <QString>
#include <vector>

#include "common/sys/file.h"

class QWidget;

namespace pitlink::pit {

/// Each is offered with its text. None when the engineer gives up.
[[nodiscard]] std::vector<fs::path> choose_outings_to_correct(
    QWidget* parent, const QString& files,
    const std::vector<std::pair<fs::path, QString>>& outings);

}  // namespace pitlink::pit
