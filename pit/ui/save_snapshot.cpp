#include "pit/ui/save_snapshot.h"

#include <QDateTime>
#include <QStandardPaths>

#include "common/sys/file.h"
#include "common/video/jpeg_encoder.h"
#include "common/video/scaler.h"
#include "pit/ui/style.h"
#include "pit/ui/while_window_runs.h"

namespace pitlink::pit {

QString save_snapshot(const std::optional<Picture>& picture) {
  if (!picture) return "There is no picture to save";
  try {
    const auto folder =
        fs::path(QStandardPaths::writableLocation(QStandardPaths::PicturesLocation).toStdString()) /
        "Pitlink";
    const auto path =
        folder /
        (QDateTime::currentDateTime().toString("yyyy-MM-dd HH.mm.ss.zzz").toStdString() + ".jpg");
    // Picture viewers take pixels to be square.
    const int height = picture->size().height;
    const Size square{
        std::clamp(height * picture->shape.width / picture->shape.height, 2, kMaxPictureSide),
        height};
    while_window_runs([&] {
      make_folders(folder);
      write_new_file(path, JpegEncoder().encode(Scaler().scale(*picture, even(square)), 92).data);
    });
    return qt("Saved " + path.string());
  } catch (const std::runtime_error& error) {
    return qt(sentence(error.what()));
  }
}

}  // namespace pitlink::pit
