// Writes docs/rules.md from the rule table, and docs/api.md from the declarations: `npm run generate`.
import { writeFileSync } from 'node:fs';
import { readDeclarations } from './api-declarations.ts';
import { apiPage } from './api-page.ts';
import { buildTypes } from './build/types.ts';
import { rulesPage } from './rules-page.ts';

writeFileSync(new URL('../docs/rules.md', import.meta.url), rulesPage());
buildTypes();
writeFileSync(new URL('../docs/api.md', import.meta.url), apiPage(readDeclarations()));
