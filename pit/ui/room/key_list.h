// The list of keys that "?" shows.
#pragma once

class QWidget;

namespace pitlink::pit {

/// Not modal, so that the keys can be tried beside it.
void show_key_list(QWidget* window);

}  // namespace pitlink::pit
