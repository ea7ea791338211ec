// With LD_PRELOAD, makes /dev/NAME a stand-in if the folder $STANDINS has a file NAME.
#include <dlfcn.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdarg>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <set>

#include "device.h"

namespace standin {
namespace {

namespace fs = std::filesystem;

struct Registry {
  std::recursive_mutex mutex;
  std::map<int, std::shared_ptr<Device>> devices;
  std::set<void*> mapped;
};

Registry& registry() {
  static auto& all = *new Registry;
  return all;
}

std::shared_ptr<Device> device_at(int fd) {
  if (fd < 0) return nullptr;
  const std::scoped_lock lock(registry().mutex);
  const auto found = registry().devices.find(fd);
  return found != registry().devices.end() ? found->second : nullptr;
}

void take_over(int fd) {
  std::error_code ignored;
  const auto node = fs::read_symlink("/proc/self/fd/" + std::to_string(fd), ignored);
  const char* folder = std::getenv("STANDINS");
  if (folder == nullptr || node.parent_path() != "/dev") return;
  Settings settings{.path = folder / node.filename()};
  std::ifstream file(settings.path);
  if (!file) return;
  for (std::string word; file >> word;)
    settings.words[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  const int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
  dup2(timer, fd);
  close(timer);
  const auto make = settings.text("kind") == "encoder" ? make_encoder : make_webcam;
  const std::scoped_lock lock(registry().mutex);
  registry().devices[fd] = make(settings, fd);
}

int request(int fd, unsigned long number, void* argument) {
  if (static_cast<std::uint32_t>(number) == VIDIOC_QUERYCAP) take_over(fd);
  const auto device = device_at(fd);
  if (!device) return static_cast<int>(syscall(SYS_ioctl, fd, number, argument));
  errno = device->request(static_cast<std::uint32_t>(number), argument);
  return errno == 0 ? 0 : -1;
}

template <typename Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

void Settings::note(const std::string& line) const {
  std::ofstream(path + ".log", std::ios::app) << line << '\n';
}

void start_timer(int timer, double first_seconds, double period_seconds) {
  const auto spec = [](double seconds) {
    return timespec{static_cast<time_t>(seconds), static_cast<long>(std::fmod(seconds, 1) * 1e9)};
  };
  const itimerspec times{spec(period_seconds), spec(first_seconds)};
  timerfd_settime(timer, 0, &times, nullptr);
}

bool take_tick(int timer) {
  std::uint64_t ticks = 0;
  return read(timer, &ticks, sizeof ticks) > 0;
}

}  // namespace standin

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved.
extern "C" {

int ioctl(int fd, unsigned long number, ...) {
  va_list more;
  va_start(more, number);
  void* argument = va_arg(more, void*);
  va_end(more);
  return standin::request(fd, number, argument);
}

int close(int fd) {
  if (const auto device = standin::device_at(fd)) {
    const std::scoped_lock lock(standin::registry().mutex);
    standin::registry().devices.erase(fd);
  }
  return static_cast<int>(syscall(SYS_close, fd));
}

void* mmap64(void* start, std::size_t length, int access, int flags, int fd, std::int64_t offset) {
  const auto device = standin::device_at(fd);
  if (!device)
    return standin::original<decltype(mmap64)>("mmap64")(start, length, access, flags, fd, offset);
  const std::scoped_lock lock(standin::registry().mutex);
  return *standin::registry().mapped.insert(device->memory_at(offset)).first;
}

int munmap(void* start, std::size_t length) {
  const std::scoped_lock lock(standin::registry().mutex);
  if (standin::registry().mapped.erase(start) > 0) return 0;
  return standin::original<decltype(munmap)>("munmap")(start, length);
}

// libv4l2 would go straight to the kernel.
int v4l2_fd_open(int fd, int /*flags*/) { return fd; }
int v4l2_ioctl(int fd, unsigned long number, void* argument) {
  return standin::request(fd, number, argument);
}
int v4l2_close(int fd) { return close(fd); }
void* v4l2_mmap(void* start, std::size_t length, int access, int flags, int fd,
                std::int64_t offset) {
  return mmap64(start, length, access, flags, fd, offset);
}
int v4l2_munmap(void* start, std::size_t length) { return munmap(start, length); }

}  // extern "C"
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
