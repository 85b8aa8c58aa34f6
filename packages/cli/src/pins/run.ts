import { existsSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readDesignPorts } from '@mca-kit/adapter-kit/node';
import { isAdapterName } from '@mca-kit/adf-parser';
import { counted, joined } from '@mca-kit/sim';
import { parseJson } from '@mca-kit/system';
import { UsageError } from '../exit.ts';
import { readFile, updateFile, writeFileAtomically } from '../files.ts';
import { asLoadError } from '../system/models.ts';
import { note, print, printable, shellArgument } from '../terminal.ts';
import { BoardNets } from './circuit.ts';
import { type Draft, draftPinMap, type PlacedBoard } from './draft.ts';
import { type DesignBit, portBitsOf } from './port-bits.ts';
import { filesUnder, findBoard, findConstraints, findDesign } from './sources.ts';
import { partName, placeDesign } from './trace.ts';

export interface PinsOptions {
  readonly top?: string;
  readonly board?: string;
  readonly constraints?: string;
  readonly chip?: string;
  readonly print?: boolean;
  readonly force?: boolean;
  readonly confirm?: boolean;
}

const MAX_PIN_MAP_BYTES = 0x400000;
/** AEN and BALE are ISA's alone. A bridge to an ISA chip may have them too, but it has the channel's pins as well. */
const ISA_PORT = /(^|_)n?(aen|bale)(_|$)/i;
const CHANNEL_PORT = /setup|adl|cmd|s0|m_?io/i;
const GUESS = String.raw`"guess"\s*:\s*"(?:\\.|[^"\\])*"`;

export async function runPins(folder: string, options: PinsOptions): Promise<void> {
  const path = join(folder, 'pins.json');
  if (options.confirm) return confirm(path);
  const mayWrite = (): boolean => options.force === true || !existsSync(path);
  if (!options.print && !mayWrite()) {
    throw new UsageError(
      `${path} exists, and was left as it is. See a new draft with --print, or replace it with --force.`,
    );
  }
  const paths = filesUnder(folder);
  const { top: wanted, files } = findDesign(folder, paths, options.top);
  const { name: top, ports } = await readDesignPorts(files, { top: wanted }).catch((error) => {
    throw asLoadError(error);
  });
  const has = (name: RegExp): boolean => ports.some((port) => name.test(port.name));
  if (has(ISA_PORT) && !has(CHANNEL_PORT)) {
    throw new UsageError(
      `${top} has the ports of an ISA card, and mca pins drafts only for the Micro Channel. Write its pins.isa.json by hand, as examples/isa-card has it.`,
    );
  }
  const bits = portBitsOf(ports);
  const sources = [`design       ${top}, in ${joined(files)}`];
  const draft = draftPinMap(top, bits, placeOnBoard(paths, bits, options, sources));
  if (options.print) return void process.stdout.write(draft.text);
  writeFileAtomically(path, draft.text, mayWrite);
  for (const line of [...sources, ...summary(draft, path), ...nextSteps(draft, folder, files, paths)])
    print(printable(line));
}

/** Adds the files that it used to `sources`. */
function placeOnBoard(
  paths: readonly string[],
  bits: readonly DesignBit[],
  options: PinsOptions,
  sources: string[],
): PlacedBoard | undefined {
  const byNames = (cause: string): undefined => void note(`${cause}, so each signal is guessed from its port's name`);
  const board = findBoard(paths, options.board);
  const constraints = findConstraints(paths, bits, options.constraints);
  if (!board) return byNames('no KiCad board was found or named with --board');
  const { parts, connector } = board.content;
  if (!connector) return byNames(`${board.path} has no Micro Channel connector with pads A1 to B45`);
  const circuit = new BoardNets(parts, connector);
  const placement = placeDesign(circuit, connector, bits, constraints?.content ?? new Map(), options.chip);
  if (!placement) return byNames(`no part of ${board.path} has the design's pins (name it with --chip)`);
  sources.push(`board        ${board.path}: the design is in ${partName(placement.chip)}`);
  if (constraints) sources.push(`constraints  ${constraints.path}`);
  return { circuit, placement };
}

function summary({ guesses, certain, cardSide, parts }: Draft, path: string): string[] {
  const width = Math.max(0, ...[...guesses.keys()].map(({ length }) => length));
  const lines = ['', `wrote ${path}: ${certain} traced, ${guesses.size} guessed`];
  for (const [key, why] of guesses) lines.push(`  ${key.padEnd(width)}  ${why}`);
  if (cardSide.length > 0) lines.push('', `Left out, as they do not seem to reach the channel: ${joined(cardSide)}.`);
  const delayed = parts.length > 0 ? joined(parts) : 'the chip and each buffer';
  lines.push('', `The map has no delays. Give it delayNs for ${delayed}, from their data sheets.`);
  return lines;
}

/** `verify` finds a card by itself only if its ADF and its Verilog are in the folder itself. */
function nextSteps({ guesses }: Draft, folder: string, files: readonly string[], paths: readonly string[]): string[] {
  const inFolder = (path: string): string => relative(folder, path).replaceAll('\\', '/');
  const adf = paths.map(inFolder).find((path) => /\.adf$/i.test(path) && isAdapterName(basename(path)));
  const model = files.map(inFolder);
  const systemFile = join(folder, 'system.json');
  const isFound = existsSync(systemFile) || ![adf ?? '', ...model].some((path) => path.includes('/'));
  const system = { slots: { 1: { adf: adf ?? '@XXXX.adf', model, pins: 'pins.json' } } };
  const steps = [
    guesses.size > 0 && `check each guess against the board, then run mca pins ${shellArgument(folder)} --confirm`,
    !adf && !existsSync(systemFile) && `put the card's ADF in ${folder}`,
    !isFound && `write this in ${systemFile}: ${JSON.stringify(system)}`,
    `run mca verify ${shellArgument(folder)}`,
  ];
  return ['', 'Next:', ...steps.flatMap((step) => (step ? `  ${step}` : []))];
}

/** Takes out the marks and leaves every other character, as the user may have edited the draft. */
async function confirm(path: string): Promise<void> {
  const bytes = readFile(path, MAX_PIN_MAP_BYTES);
  const before = new TextDecoder().decode(bytes);
  const expected = structuredClone((await parseJson(before, path)).value) as Record<string, object | undefined> | null;
  const entries = [expected?.pins, expected?.buffers].flatMap((section) => Object.values(section ?? {}));
  const guessed = entries.filter((entry) => typeof entry?.guess === 'string');
  if (guessed.length === 0) return print(printable(`${path} has no guesses`));
  for (const entry of guessed) delete entry.guess;
  const after = before.replace(new RegExp(String.raw`,\s*${GUESS}|${GUESS}\s*,\s*`, 'g'), '');
  if (!isDeepStrictEqual(structuredClone((await parseJson(after, path)).value), expected)) {
    throw new UsageError(`${path} was left as it is; delete each "guess" by hand`);
  }
  updateFile(path, bytes, new TextEncoder().encode(after));
  print(printable(`confirmed what was guessed in ${counted(guessed.length, 'place')} of ${path}`));
}
