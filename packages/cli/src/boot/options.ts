import type { SetupVersion } from '@mca-kit/pos-sim';
import type { AnyMachineName } from '@mca-kit/system';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SystemOptions } from '../system/index.ts';
import { setupOption } from '../system/options.ts';
import type { TraceOptions } from '../trace/options.ts';
import { type WatchOptions, watchOption } from '../watch/option.ts';
import {
  type EngineOptions,
  engineOption,
  modelTimeoutOption,
  parseSeconds,
  type WatchdogOptions,
} from '../watchdog/option.ts';
import { addStepOptions, type GivenStep } from './script-options.ts';

export const DEFAULT_MAX_SECONDS = 60;

export interface BootOptions
  extends WatchOptions,
    EngineOptions,
    WatchdogOptions,
    SystemOptions<AnyMachineName>,
    TraceOptions {
  readonly diskette?: readonly string[];
  readonly fixedDisk?: readonly string[];
  readonly share?: string;
  readonly write?: boolean;
  readonly loopPlug?: boolean;
  readonly exactCache?: boolean;
  readonly cmos?: string;
  readonly saveState?: string;
  readonly loadState?: string;
  readonly maxSeconds?: number;
  readonly serial?: string;
  readonly parallel?: string;
  readonly audio?: string;
  readonly screenshot?: string;
  readonly autoconfig: boolean;
  readonly solve?: boolean;
  readonly exclusiveIrq?: boolean;
  readonly setup?: SetupVersion;
  readonly rom?: readonly string[];
  readonly postPort?: number;
  readonly date?: Date;
  readonly headless?: boolean;
  readonly turbo?: boolean;
  readonly debug?: boolean;
  readonly gdb?: number;
  readonly symbols?: readonly string[];
}

/** The time limit where none is given. */
export function usualSeconds(steps: readonly object[]): number {
  return steps.reduce(
    (sum: number, step) => sum + ('waitSeconds' in step ? Number(step.waitSeconds) : 0),
    DEFAULT_MAX_SECONDS,
  );
}

/** Adds the flags. The script's steps go into the list that it returns, in the order given. */
export function addBootOptions(command: Command): readonly GivenStep[] {
  addMediaOptions(command)
    .option('--write', 'save what the guest writes to its images; without it they never change')
    .option('--cmos <file>', "load the CMOS from this file and save it there, instead of the system's own")
    .option('--loop-plug', "on an ISA board, join the serial port's TD to RD, DTR to DSR and RTS to CTS")
    .optionsGroup('Saved state:')
    .option('--save-state <file>', 'save the whole machine at the end of the run')
    .option('--load-state <file>', 'go on from a saved state instead of power-on; the diskettes may be others')
    .optionsGroup('Script:');
  const steps = addStepOptions(command);
  command
    .option(
      '--max-seconds <n>',
      `limit in simulated time (default: ${DEFAULT_MAX_SECONDS} and the waits; none at a terminal or under GDB)`,
      parseSeconds,
    )
    .addOption(engineOption())
    .addOption(modelTimeoutOption())
    .optionsGroup('Recording:')
    .option('--serial <file>', "what the board's serial port sends")
    .option('--parallel <file>', "what the board's parallel port prints")
    .option('--audio <file.wav>', 'what the speaker plays, cards included')
    .option('--screenshot <file.png>', 'the display at the end of the run')
    .optionsGroup('Configuration and firmware:')
    .option('--no-autoconfig', 'stay at a POST error instead of configuring; on an ISA board, start with a blank CMOS')
    .option('--solve', "configure with the complete solver instead of IBM's program")
    .option('--exclusive-irq', 'treat a common IRQ as a conflict')
    .addOption(setupOption())
    .option('--rom <file...>', 'other firmware: one image, or the dumps of two or four chips in any order')
    .option(
      '--post-port <hex>',
      'the port whose last byte is reported as the POST checkpoint (default: 680, 190 or 80)',
      parsePort,
    )
    .option('--exact-cache', 'on the ami-386xt, time each hit and miss of the cache, and not their mean; slower')
    .option('--date <time>', "the real-time clock's start (default: 1990-01-01T00:00:00)", parseDate)
    .optionsGroup('At a terminal:')
    .option('--turbo', 'run as fast as the host can, not at real speed')
    .option('--headless', 'show no live screen')
    .addOption(watchOption('an ADF, a model, a diskette or the shared folder'))
    .optionsGroup('Debugging:')
    .option('--debug', 'stop at the reset vector and take debugger commands from stdin')
    .addOption(
      new Option('--gdb <port>', 'wait for GDB on this port of 127.0.0.1; 0 picks one')
        .argParser(parseGdbPort)
        .conflicts('debug'),
    )
    .option('--symbols <map>', "a program's map from NASM or a linker; may be given again", collect);
  return steps;
}

export function addMediaOptions(command: Command): Command {
  return command
    .optionsGroup('Media:')
    .option('--diskette <image>', 'the image in drive A; given again, in drive B', collect)
    .option('--fixed-disk <image>', 'a fixed disk, with the adapter that the machine needs for it', collect)
    .option('--share <dir>', "put a copy of a folder's files on a diskette in drive B");
}

function collect(path: string, paths: readonly string[] = []): string[] {
  return [...paths, path];
}

function parseGdbPort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 0xffff) {
    throw new InvalidArgumentError('Give a port from 0 to 65535, such as 1234. The stub listens on 127.0.0.1 only.');
  }
  return Number(text);
}

function parsePort(text: string): number {
  const digits = /^(?:0x)?([0-9a-f]{1,4})h?$/i.exec(text)?.[1];
  if (!digits) throw new InvalidArgumentError('Give a port in hex, such as 80 or 190h.');
  return Number.parseInt(digits, 16);
}

function parseDate(text: string): Date {
  const [, day, time = '00:00', seconds = ':00'] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?)?$/.exec(text) ?? [];
  const written = `${day}T${time}${seconds}.000Z`;
  const date = new Date(written);
  // A day that the month lacks would slide into the next month.
  if (date.toJSON() !== written || !/^(19|20)/.test(day)) {
    throw new InvalidArgumentError('Give a date from 1900 to 2099, such as 1987-04-02 or 1987-04-02T09:30:00.');
  }
  return date;
}
