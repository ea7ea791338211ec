#include "car/camera/control_memory.h"

#include "common/sys/log.h"
#include "proto/json.h"

namespace pitlink::car {

ControlMemory::ControlMemory(fs::path file) : file_(std::move(file)) {
  try {
    const auto json = parse_object(fs::exists(file_) ? read_text(file_, 1 << 20) : "{}");
    if (json.is_null()) log_warning("{} is damaged; the cameras start afresh", file_.string());
    for (const auto& entry : elements(json, "controls")) {
      cameras_.with([&](auto& cameras) {
        cameras[text_field(entry, "camera")][field(entry, "id", 0)] = field(entry, "value", 0);
      });
    }
  } catch (const std::runtime_error& error) {
    log_warning("{}", error.what());
  }
  thread_ = start_worker(
      "controls",
      [this](const std::stop_token& stop) {
        while (!stop.stop_requested() || !changed_.empty()) {
          if (changed_.pop(stop)) save();
        }
      },
      &health_);
}

ControlValues ControlMemory::recall(const std::string& camera) const {
  return cameras_.get()[camera];
}

void ControlMemory::keep(const std::string& camera, ControlValues values) {
  cameras_.with([&](auto& cameras) { cameras[camera] = std::move(values); });
  changed_.push(true);
}

void ControlMemory::save() {
  auto entries = Json::array();
  for (const auto& [camera, values] : cameras_.get()) {
    for (const auto& [id, value] : values)
      entries.push_back({{"camera", camera}, {"id", id}, {"value", value}});
  }
  replace_file(file_, as_bytes(dump({{"controls", entries}}, 1) + "\n"));
  health_.set(Health::State::kOk);
}

}  // namespace pitlink::car
