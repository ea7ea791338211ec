// Shows the page's addresses as QR codes.
#pragma once

#include "pit/web/web_server.h"

class QWidget;

namespace pitlink::pit {

/// Returns when it is closed: false if the engineer has chosen to stop sharing.
[[nodiscard]] bool show_share_dialog(QWidget* parent, WebServer& server);

}  // namespace pitlink::pit
