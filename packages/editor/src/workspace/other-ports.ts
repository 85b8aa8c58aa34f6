// A browser keeps a storage for each port, but one set of cookies for all. A cookie says where unsaved work has been left.

const COOKIE = 'mca-kit-unsaved';
const LOOPBACK_NAMES: readonly string[] = ['127.0.0.1', 'localhost'];
const KEY_DIGITS = 8;
const MAX_ENTRIES = 100;
const LIFE_SECONDS = 400 * 24 * 60 * 60;

type Entry = readonly [port: string, key: string];

function shortKey(servedKey: string = 'none'): string {
  return servedKey.slice(0, KEY_DIGITS);
}

function ownPort(): string {
  return location.port || '80';
}

function entriesOfOtherPorts(): Entry[] {
  const value = document.cookie.match(new RegExp(`(?:^|; )${COOKIE}=([^;]*)`))?.[1] ?? '';
  return [...value.matchAll(/(\d+):(\w+)/g)].flatMap(([, port, key]) => (port === ownPort() ? [] : [[port, key]]));
}

/** `servedKeys` are those of all the workspaces that have unsaved work at this port. */
export function notePort(servedKeys: readonly (string | undefined)[]): void {
  if (!LOOPBACK_NAMES.includes(location.hostname)) return;
  const own = [...new Set(servedKeys.map(shortKey))].map((key): Entry => [ownPort(), key]);
  const value = [...own, ...entriesOfOtherPorts()].slice(0, MAX_ENTRIES).map((entry) => entry.join(':'));
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API cannot finish while a tab closes
  document.cookie = `${COOKIE}=${value.join('|')}; Max-Age=${LIFE_SECONDS}; Path=/; SameSite=Strict`;
}

export function otherPortsWithWork(servedKey: string | undefined): string[] {
  return entriesOfOtherPorts().flatMap(([port, key]) => (key === shortKey(servedKey) ? [port] : []));
}
