#include "car/camera/saved_controls.h"

#include "common/sys/log.h"
#include "proto/json.h"

namespace pitlink::car {

SavedControls::SavedControls(fs::path file) : file_(std::move(file)) {
  try {
    load();
  } catch (const std::runtime_error& error) {
    health_.set(Health::State::kFailed, error.what());
  }
  thread_ = start_worker(
      "controls",
      [this](const std::stop_token& stop) {
        do {
          changed_.pop(stop, 1s);
          load();
          save();
          health_.set(Health::State::kOk);
        } while (!stop.stop_requested() || !changed_.empty());
      },
      &health_);
}

ControlValues SavedControls::recall(const std::string& camera) const {
  return known_.get().cameras[camera];
}

void SavedControls::keep(const std::string& camera, ControlValues values) {
  known_.with([&](Known& known) {
    known.changed.insert(camera);
    if (values.empty()) {
      known.reset.insert(camera);
      known.cameras.erase(camera);
    } else {
      known.cameras[camera] = std::move(values);
    }
  });
  changed_.push(true);
}

void SavedControls::load() {
  std::error_code ignored;
  const auto text = fs::exists(file_, ignored) ? read_text(file_, 1 << 20) : "{}";
  if (text == stored_text_) return;
  stored_text_ = text;
  const auto json = parse_object(text);
  if (json.is_null()) log_warning("{} is damaged; the cameras start afresh", file_.string());
  stored_.clear();
  for (const auto& entry : elements(json, "controls"))
    stored_[text_field(entry, "camera")][field(entry, "id", 0)] = field(entry, "value", 0);

  known_.with([&](Known& known) {
    const auto before = known.cameras;
    for (const auto& [camera, values] : stored_) {
      if (!known.changed.contains(camera)) {
        known.cameras[camera] = values;
      } else if (!known.reset.contains(camera)) {
        known.cameras[camera].insert(values.begin(), values.end());
      }
    }
    if (known.cameras != before) ++loads_;
  });
}

void SavedControls::save() {
  const auto cameras = known_.get().cameras;
  if (cameras == stored_) return;
  auto entries = Json::array();
  for (const auto& [camera, values] : cameras) {
    for (const auto& [id, value] : values)
      entries.push_back({{"camera", camera}, {"id", id}, {"value", value}});
  }
  const auto text = dump({{"controls", entries}}, 1) + "\n";
  replace_file(file_, as_bytes(text));
  stored_text_ = text;
  stored_ = cameras;
}

}  // namespace pitlink::car
