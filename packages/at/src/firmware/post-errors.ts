/**
 * The errors of the ISA boards' firmware. AMI's manual gives beep counts and messages but no numbers, so these are ours:
 * 90xx is that many beeps, 91xx a fatal message, 92xx a message that waits for F1, and 93xx an NMI. The messages are
 * numbered in the manual's order. `npm run firmware` gives the assembler each name's number.
 */
const ERRORS = {
  refresh: [9001, 'memory refresh does not run'],
  parityCircuit: [9002, 'the parity circuit reports an error in the first 64 KB'],
  first_64Kb: [9003, 'the first 64 KB of memory failed their test'],
  timer: [9004, 'counter 0 or 1 of the timer does not count'],
  processor: [9005, 'a register or flag of the processor failed its test'],
  a20: [9006, 'the keyboard controller or its A20 gate failed'],
  exception: [9007, 'the test of protected mode raised an exception'],
  displayMemory: [9008, "the display's memory failed its test, or there is no display"],
  romChecksum: [9009, 'the system ROM has a wrong checksum'],
  timer_2: [9101, 'counter 2 of the timer does not count'],
  strayInterrupt: [9102, 'an interrupt comes although every level is masked'],
  secondController: [9103, 'the second interrupt controller does not hold its mask'],
  keyboard: [9201, 'the keyboard does not answer, or a key is stuck'],
  keyboardInterface: [9202, "the keyboard's clock or data line is stuck"],
  battery: [9203, 'the CMOS battery has failed'],
  optionsNotSet: [9204, 'the CMOS is not set up, or the diskette drives differ from it'],
  cmosChecksum: [9205, 'the CMOS has a wrong checksum'],
  memorySize: [9206, 'the memory size differs from that in the CMOS'],
  timeNotSet: [9207, 'the time and date are not set, or the clock has stopped'],
  displayType: [9208, 'the display differs from that in the CMOS'],
  displaySwitch: [9209, 'the display switch is set for another display'],
  keyLock: [9210, 'the keyboard is locked'],
  disketteController: [9211, 'the diskette controller does not answer'],
  disk_0Error: [9212, 'fixed disk C does not work as its type says'],
  disk_1Error: [9213, 'fixed disk D does not work as its type says'],
  disk_0Failure: [9214, 'fixed disk C or its controller does not answer'],
  disk_1Failure: [9215, 'fixed disk D does not answer'],
  disk_1Undefined: [9216, 'fixed disk D is there, but has no type in the CMOS'],
  cache: [9217, 'the cache failed its test'],
  cmosRam: [9218, 'the CMOS does not hold what is written to it'],
  dma: [9219, 'a DMA register does not hold what is written to it'],
  memory: [9220, 'memory failed its test'],
  optionRomChecksum: [9221, 'an option ROM has a wrong checksum'],
  eisaSlot: [9222, 'the card in an EISA slot differs from the stored configuration, or reports an error'],
  eisaConfiguration: [9223, 'the EISA configuration has a wrong checksum'],
  parityCheck: [9301, "parity error in the board's memory"],
  channelCheck: [9302, 'a card raised I/O channel check'],
  failSafe: [9303, 'the fail-safe timer ran out'],
  busTimeout: [9304, 'a bus master kept the bus too long'],
} as const;

export const AT_ERROR_NUMBERS: Readonly<Record<string, number>> = Object.fromEntries(
  Object.entries(ERRORS).map(([name, [code]]) => [name, code]),
);

/** What each number means. */
export const AT_POST_ERRORS: Readonly<Record<number, string>> = Object.fromEntries(Object.values(ERRORS));
