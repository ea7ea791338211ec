// Loads DBC files, searches their signals, and edits a car's layout. Not modal, so that Speak still
// works.
#pragma once

#include "pit/ui/data/shown_layout.h"

class QWidget;

namespace pitlink::pit {

/// The window has one, which turns to whichever layout asked last. The layout must outlive it.
void show_signal_dialog(QWidget* window, const ShownLayout& layout);

}  // namespace pitlink::pit
