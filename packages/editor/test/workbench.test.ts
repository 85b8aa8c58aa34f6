// One file, so that all of these share one Chromium.
import './browser/downloads.ts';
import './browser/editing.ts';
import './browser/configuring.ts';
import './browser/keeping.ts';
import './browser/lost-work.ts';
import './browser/file-names.ts';
import './browser/card-files.ts';
import './browser/system-file.ts';
import './browser/machine.ts';
import './browser/running-cards.ts';
import './browser/card-is-code.ts';
import './browser/views.ts';
import './browser/isa.ts';
