#include "pit/outings/layouts/outing_layout.h"

#include "pit/outings/layouts/layout_files.h"
#include "pit/outings/layouts/layout_parts.h"

namespace pitlink::pit {

OutingLayout::OutingLayout(std::string car, Plan plan, LayoutStore& store)
    : car_(std::move(car)),
      only_lines_(plan.only_lines && store.plan().file.empty()),
      store_(store),
      given_(std::move(plan.given)) {
  refresh();
}

void OutingLayout::refresh() {
  followed_version_.with([&](int& followed) {
    const int as_of = version();
    const auto todays = store_.of(car_);
    const int todays_version = todays->version();
    if (todays_version == followed) return;
    const auto setup = todays->setup();
    auto layout = only_lines_ ? Layout{} : setup.layout;
    layout.set_gates(setup.layout.gates());
    const auto given = given_.get();
    if (take_up(with_command_line(layout, given), given.gates() == Gates{} ? setup.tracks : nullptr,
                {}, as_of))
      followed = todays_version;
  });
}

void OutingLayout::save(const Layout& before, const Layout& after) {
  given_.with([&](Layout& given) { copy_parts(differing_parts(before, after), {}, given); });
  store_.of(car_)->replace(after);
}

std::string OutingLayout::why_unsaved() const { return store_.of(car_)->why_unsaved(); }

}  // namespace pitlink::pit
