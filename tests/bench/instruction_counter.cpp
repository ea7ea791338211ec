// A plug-in for qemu-user that prints how many instructions the guest ran. It is written for the
// plug-in interface of Debian 12's QEMU, whose header Debian does not ship.
#include <atomic>
#include <cinttypes>
#include <cstdio>

extern "C" {
struct Block;
using PluginId = std::uint64_t;
void qemu_plugin_register_vcpu_tb_trans_cb(PluginId id, void (*on_translation)(PluginId, Block*));
void qemu_plugin_register_vcpu_tb_exec_cb(Block* block, void (*on_run)(unsigned, void*), int flags,
                                          void* data);
void qemu_plugin_register_atexit_cb(PluginId id, void (*on_exit)(PluginId, void*), void* data);
std::size_t qemu_plugin_tb_n_insns(const Block* block);
}

namespace {

std::atomic<std::uint64_t> total;

void count(unsigned /*processor*/, void* instructions) {
  total.fetch_add(reinterpret_cast<std::uintptr_t>(instructions), std::memory_order_relaxed);
}

void watch(PluginId /*id*/, Block* block) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): QEMU hands the callback only a pointer
  auto* instructions = reinterpret_cast<void*>(qemu_plugin_tb_n_insns(block));
  qemu_plugin_register_vcpu_tb_exec_cb(block, count, 0, instructions);
}

void report(PluginId /*id*/, void* /*data*/) {
  std::fprintf(stderr, "instructions: %" PRIu64 "\n", total.load());
}

}  // namespace

extern "C" {
int qemu_plugin_version = 1;

int qemu_plugin_install(PluginId id, const void* /*info*/, int /*argc*/, char** /*argv*/) {
  qemu_plugin_register_vcpu_tb_trans_cb(id, watch);
  qemu_plugin_register_atexit_cb(id, report, nullptr);
  return 0;
}
}
