/**
 * What the system firmware writes to the checkpoint ports, where a technician's POST card would show it.
 * It writes the detail to 681h first and then the checkpoint to 680h, so a write to 680h completes a report.
 * checkpoints.inc holds the same values for the assembler; a test compares the two.
 */
export const CHECKPOINT_PORT = 0x680;
export const CHECKPOINT_DETAIL_PORT = 0x681;

export const CHECKPOINTS = {
  /** POST has started, after power-on or a restart. Errors reported before this belong to an earlier POST. */
  start: 0x01,
  baseMemory: 0x02,
  systemBoard: 0x03,
  video: 0x04,
  cmos: 0x05,
  /** Detail: the slot, from 1, whose ID is read next. */
  slot: 0x06,
  memoryCount: 0x07,
  keyboard: 0x08,
  diskette: 0x09,
  ports: 0x0a,
  /** Detail: the high byte of the segment of the option ROM that is called next. */
  optionRom: 0x0b,
  /** Waiting for the power-on password. */
  password: 0x10,
  /** Stopped at an error, waiting for F1. */
  waitingForF1: 0x11,
  /** POST is done; INT 19h follows. */
  postDone: 0x20,
  /** A boot sector is about to run. Detail: its drive, 00h or 80h. */
  booting: 0x21,
  /** No drive holds a boot sector. F1 tries again. */
  nothingToBoot: 0x22,
  /** Stopped for good, after a POST error that leaves nothing to run on, an NMI or an invalid opcode. */
  halted: 0x2f,
  /** An error number: the checkpoint is this plus the number's hundreds, and the detail is the rest. */
  error: 0x80,
} as const;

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

export type CheckpointName = Exclude<keyof typeof CHECKPOINTS, 'error'>;

export type Checkpoint =
  { readonly name: CheckpointName; readonly detail: number } | { readonly name: 'error'; readonly code: number };

/** Reads a write to port 680h, given the last write to 681h. Undefined for a value that this firmware never writes. */
export function decodeCheckpoint(value: number, detail: number): Checkpoint | undefined {
  if (value >= CHECKPOINTS.error) {
    const code = (value - CHECKPOINTS.error) * 100 + detail;
    return code in POST_ERRORS ? { name: 'error', code } : undefined;
  }
  const name = Object.entries(CHECKPOINTS).find(([, known]) => known === value)?.[0];
  return name ? { name: name as CheckpointName, detail } : undefined;
}
