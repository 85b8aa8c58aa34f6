/**
 * What the system firmware writes to the checkpoint ports, where a technician's POST card would show it.
 * It writes the detail to 681h first and then the checkpoint to 680h, so a write to 680h completes a report.
 * `npm run firmware` gives the assembler these values.
 */
export const CHECKPOINT_PORT = 0x680;
export const CHECKPOINT_DETAIL_PORT = 0x681;
/** A detail that comes with no checkpoint: a program has asked for Advanced BIOS. */
export const CHECKPOINT_ABIOS_DETAIL = 0xff;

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

export type CheckpointName = Exclude<keyof typeof CHECKPOINTS, 'error'>;
