// Writes docs/rules.md from the rule table, docs/api.md from the declarations, and the end of docs/verify.md from the
// timing table: `npm run generate`.
import { readFileSync, writeFileSync } from 'node:fs';
import { readDeclarations } from './api-declarations.ts';
import { apiPage } from './api-page.ts';
import { buildTypes } from './build/types.ts';
import { withParameterList } from './parameter-list.ts';
import { rulesPage } from './rules-page.ts';

writeFileSync(new URL('../docs/rules.md', import.meta.url), rulesPage());
buildTypes();
writeFileSync(new URL('../docs/api.md', import.meta.url), apiPage(readDeclarations()));

const VERIFY_PAGE: URL = new URL('../docs/verify.md', import.meta.url);
writeFileSync(VERIFY_PAGE, withParameterList(readFileSync(VERIFY_PAGE, 'utf8')));
