/** The error numbers that the firmware shows, and what each means. */
export const POST_ERRORS: Readonly<Record<number, string>> = {
  101: 'an interrupt controller does not hold its mask',
  102: 'the timer does not count',
  105: 'the keyboard controller failed its self-test',
  110: 'parity error in system-board memory',
  111: 'an adapter raised channel check',
  112: 'the watchdog timer ran out',
  113: 'a device held the channel too long',
  114: 'an option ROM has a wrong checksum',
  161: 'the battery failed, so the configuration is lost',
  162: 'the stored configuration is damaged or differs from the system board',
  163: 'the time and date are not set',
  164: 'the memory size differs from the stored configuration',
  165: 'the adapters differ from the stored configuration',
  166: 'an adapter stayed not ready for more than a second',
  201: 'memory failed its test',
  301: 'the keyboard does not answer',
  601: 'the diskette controller does not answer',
};

/** Those that only IBM's POST shows. */
export const IBM_POST_ERRORS: Readonly<Record<number, string>> = {
  103: "the timer's interrupt did not come",
  104: 'the test of protected mode failed',
  107: 'an NMI came when none was due',
  108: 'the timer does not hold what is written to it',
  160: 'the ROM does not know the planar ID',
  225: 'the memory is too slow for this board',
  303: 'the keyboard or its controller failed',
  305: "the keyboard's fuse has blown",
  602: "the diskette's boot record is not valid",
  2401: "the system board's video failed its test",
  8601: "the mouse or the keyboard controller's auxiliary port failed",
  10480: 'the first ESDI drive failed to seek',
  10482: 'the ESDI adapter failed its test',
  10483: 'the ESDI adapter did not finish its reset',
};

/** IBM's numbers name a device in their hundreds. */
const DEVICES: Readonly<Record<number, string>> = {
  1: 'the system board',
  2: 'memory',
  3: 'the keyboard',
  4: 'the parallel port',
  6: 'a diskette drive or its controller',
  7: 'the coprocessor',
  11: "the system board's serial port",
  12: 'a serial adapter',
  17: 'a fixed disk or its adapter',
  24: "the system board's video",
  86: 'the mouse',
  104: 'an ESDI drive or its adapter',
};

export function describePostError(code: number): string {
  const hundreds = Math.floor(code / 100);
  const device = DEVICES[hundreds] ?? `the adapter with IBM's device number ${hundreds}`;
  return POST_ERRORS[code] ?? IBM_POST_ERRORS[code] ?? `a test of ${device} failed`;
}

/** IBM's POST gives each error a line: its number, perhaps after an address or a scan code in hex. */
const ERROR_LINE = /^ *(?:[\dA-F]{2,8} +){0,2}0*([1-9]\d{2,4}) *$/gm;
/** For an option ROM with a wrong checksum it may give words instead. */
const ROM_ERROR_LINE = /^ *[\dA-F]{4,6} +ROM\b/m;
const ROM_ERROR = 114;

export function errorsOnIbmScreen(screen: string): number[] {
  const codes = [...screen.matchAll(ERROR_LINE)].map(([, code]) => Number(code));
  return [...new Set(ROM_ERROR_LINE.test(screen) ? [...codes, ROM_ERROR] : codes)];
}
