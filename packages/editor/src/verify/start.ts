import { showSideTab } from '../ui/layout.ts';
import { fetched } from '../ui/lazy.tsx';
import { attempt } from '../ui/notices.tsx';

/** What the button and the key do. The rest of Verify is fetched now. */
export function startVerify(): Promise<void> {
  showSideTab('verify');
  return attempt(async () => (await fetched(import('./runs.ts'))).verifySubject());
}
