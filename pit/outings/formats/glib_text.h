// GLib's functions on text, with strings that own themselves. Any thread.
#pragma once

#include <glib.h>

#include <string>

#include "common/sys/handle.h"

namespace pitlink::pit {

/// Takes over what a function of GLib's has returned. Null gives an empty text.
inline std::string from_glib(char* text) {
  const Handle<char, g_free> owner(text);
  return text != nullptr ? text : "";
}

inline std::string valid_utf8(const std::string& text) {
  return from_glib(g_utf8_make_valid(text.c_str(), -1));
}

/// For any part of a URL or a header. `kept` are marks that need no code there.
inline std::string percent_coded(const std::string& text, const char* kept = nullptr,
                                 bool keep_letters = false) {
  return from_glib(g_uri_escape_string(text.c_str(), kept, keep_letters ? TRUE : FALSE));
}

}  // namespace pitlink::pit
