// Up to release 0.2.0, pit.ini was in the dialect of Qt's QSettings. Any thread.
#pragma once

#include "pit/control/ini_file.h"

namespace pitlink::pit {

/// Makes such a file's values plain text, and marks the file, so that this happens once.
void migrate_from_qsettings(IniFile& ini);

}  // namespace pitlink::pit
