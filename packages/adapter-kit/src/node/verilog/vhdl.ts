// Has GHDL synthesise VHDL into Verilog, which either engine can then run.
import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import { type Loss, numbersOf, Source, type SourceFile, type SourceModule } from '@mca-kit/netlist';
import { ModelError, shownPath } from '../model-error.ts';
import { withTemporaryFolder } from './programs.ts';
import { findTop, readSourceFile, type SourceOptions, type Sources, type TopChoice } from './sources.ts';

const TIMEOUT_MS = 120_000;
const MAX_ERROR_LINES = 20;
/** In the order to try. */
const STANDARDS: readonly string[] = ['08', '93c'];

const UNIT = /\b(entity|architecture\s+\w+\s+of)\s+(\w+)\s+is\b/gi;
const PLACE_COMMENT = /\/\* (.+):(\d+):\d+ +\*\//g;

const UNDRIVEN_SIGNAL = new RegExp(`${PLACE_COMMENT.source}\\s*assign (\\w+) = \\d+'bX+; // \\(signal\\)`, 'i');

export function isVhdl(file: string): boolean {
  return /\.vhdl?$/i.test(file);
}

/** Throws a ModelError or a DesignError. */
export function readVhdl(files: readonly string[], map: SourceOptions & TopChoice): { sources: Sources; top: string } {
  const other = files.find((file) => !isVhdl(file));
  if (other) throw new ModelError(`${shownPath(other)}: a design is all VHDL or all Verilog`);
  const units = files.map(readSourceFile).flatMap(unitsOf);
  const entities = entitiesOf(units);
  const top = entities.find(({ name }) => name.toLowerCase() === map.top?.toLowerCase())?.name ?? map.top;
  const { name } = findTop(entities, files, { ...map, top });

  const generics = Object.entries(map.parameters ?? {}).map(([generic, value]) => `-g${generic}=${value}`);
  const [verilog, vhdl] = synthesise(files, name, generics);
  const translation = mended(verilog, vhdl, shownPath(files[0]));
  const source = new Source(byOrigin(translation, shownPath(files[0])), {}, () => undefined);
  const used = (unit: Unit): boolean =>
    source.modules.some((module) => module.name.toLowerCase().startsWith(unit.entity));
  const sources: Sources = {
    ...{ files, source, translation, defines: {}, parameters: {} },
    folder: dirname(resolve(files[0])),
    losses: units.filter(used).flatMap(delaysOf),
    portNumbers: portNumbersOf(units.find((unit) => unit.isEntity && unit.entity === name.toLowerCase())?.text ?? ''),
  };
  return { sources, top: source.modules[0].name };
}

/** An entity or an architecture, with no comments. */
interface Unit {
  readonly name: string;
  /** In lower case. */
  readonly entity: string;
  readonly isEntity: boolean;
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

function unitsOf({ name: file, text: whole }: SourceFile): Unit[] {
  const text = whole.replace(/--.*|\/\*[\s\S]*?\*\//g, (comment) => comment.replace(/.+/g, ''));
  const starts = [...text.matchAll(UNIT)];
  return starts.map(({ 1: keyword, 2: name, index }, place) => ({
    ...{ name, file, entity: name.toLowerCase(), isEntity: /^entity/i.test(keyword) },
    text: text.slice(index, starts[place + 1]?.index),
    line: text.slice(0, index).split('\n').length,
  }));
}

function entitiesOf(units: readonly Unit[]): SourceModule[] {
  const entities = units.filter(({ isEntity }) => isEntity);
  const hasPorts = (entity: string): boolean =>
    entities.some((unit) => unit.entity === entity && /\bport\b/i.test(unit.text));
  const modules = entities.map(({ name, entity, text }): SourceModule => {
    const names = new Set(hasPorts(entity) ? text.match(/\w+/g) : []);
    const instance = new RegExp(`[:.]\\s*(component\\s+)?${entity}\\b`, 'i');
    const isInner = units.some((unit) => unit.entity !== entity && hasPorts(unit.entity) && instance.test(unit.text));
    return { name, names, heading: names, depth: Number(isInner) };
  });
  return modules.sort((a, b) => a.depth - b.depth);
}

function delaysOf({ text, file, line }: Unit): Loss[] {
  return text.split('\n').flatMap((words, offset) => {
    const isDelayed = /\bafter\b|\bwait\b[^;]*\bfor\b/i.test(words.replace(/".*?"/g, ''));
    return isDelayed ? { place: `${file}:${line + offset}`, what: 'a VHDL delay', isDelay: true } : [];
  });
}

/** GHDL numbers every vector down to 0, but a pin map numbers it as the entity does. */
function portNumbersOf(entity: string): Record<string, number[]> {
  const ports = entity.matchAll(
    /([\w\s,]+):\s*(?:in|out|inout|buffer)\s+\w+\s*\(\s*(\d+)\s+(?:down)?to\s+(\d+)\s*\)/gi,
  );
  return Object.fromEntries(
    [...ports].flatMap(([, names, left, right]) =>
      (names.match(/\w+/g) ?? []).map((name) => [name.toLowerCase(), numbersOf(Number(left), Number(right))]),
    ),
  );
}

/** The same netlist in Verilog and in VHDL. */
function synthesise(files: readonly string[], top: string, generics: readonly string[]): string[] {
  return withTemporaryFolder((folder) => {
    const complaints: string[] = [];
    for (const standard of STANDARDS) {
      const flags = [`--std=${standard}`, `--workdir=${folder}`, '-fsynopsys', '-frelaxed', '--latches', ...generics];
      const names = files.map((file) => shownPath(file).replace(/^-/, './-'));
      const run = (form: string): SpawnSyncReturns<string> =>
        spawnSync('ghdl', ['--synth', ...flags, `--out=${form}`, ...names, '-e', top], {
          encoding: 'utf8',
          timeout: TIMEOUT_MS,
          maxBuffer: Infinity,
        });
      const verilog = run('verilog');
      const { status, stdout, stderr, error } = verilog.status === 0 ? run('vhdl') : verilog;
      if (status === 0) return [verilog.stdout, stdout];
      if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') {
        const cure = 'Install it: "apt install ghdl" on Debian, "brew install ghdl" on macOS.';
        throw new ModelError(`${shownPath(files[0])}: a VHDL card needs GHDL, and ghdl is not on the PATH. ${cure}`);
      }
      complaints.push(
        stderr?.trim() || `${shownPath(files[0])}: ghdl failed: ${error?.message ?? `exit code ${status}`}`,
      );
    }
    throw new ModelError(complaints[0].split(/\r?\n/).slice(0, MAX_ERROR_LINES).join('\n'));
  });
}

/**
 * The Verilog of GHDL 2.0 leaves out `when others`, writes a wide constant as a string, and shifts a signed number
 * as an unsigned one. It writes a latch on a port as a loop, and any other as X.
 */
function mended(verilog: string, vhdl: string, design: string): string {
  const [, file, line, signal] = UNDRIVEN_SIGNAL.exec(verilog) ?? [];
  if (signal) {
    const cause = `GHDL gives ${signal} no value: nothing assigns it, or it is a latch, which GHDL 2.0 cannot make`;
    throw new ModelError(`${file}:${line}: ${cause}. Assign it on a clock edge, or on every path`);
  }
  const latches = new Set<string>();
  return verilog
    .replaceAll('\r', '')
    .replace(/^ +case \(.*\n(?: +\d+'b[01]+: (\w+) <= .*\n)+(?= +endcase)/gm, (arms, target) => {
      const others = new RegExp(`select ${target} <=[^;]*?\\n\\s*(.+) when others;`, 'i').exec(vhdl)?.[1];
      const value = others && inVerilog(others, verilog);
      if (!value) throw new ModelError(`${design}: this GHDL loses a "when others" of the design; use GHDL 3 or later`);
      return `${arms}      default: ${target} <= ${value};\n`;
    })
    .replace(/(?<=[ {])"([01XZ]+)"/gi, (_, bits) => `${bits.length}'b${bits}`)
    .replace(/(= \$signed\(\w+\)) >> /g, '$1 >>> ')
    .replace(/assign (\w+) = (\w+) \? (?:(\S+) : \1|\1 : (\S+));/g, (_, latch, enable, whenHigh, whenLow) => {
      latches.add(latch);
      return `always @* if (${whenHigh ? '' : '!'}${enable}) ${latch} = ${whenHigh ?? whenLow};`;
    })
    .replace(/\bwire ((?:\[\d+:\d+\] )?(\w+);)/g, (line, rest, name) => (latches.has(name) ? `reg ${rest}` : line));
}

/** A constant or a net's name. */
function inVerilog(expression: string, verilog: string): string | undefined {
  const [, bits] = /^["']([01XZ]+)["']$/.exec(expression) ?? [];
  if (bits) return `${bits.length}'b${bits}`;
  const [, top, bit] = /^\((\d+) downto 0 => '([01XZ])'\)$/.exec(expression) ?? [];
  if (top) return `{${Number(top) + 1}{1'b${bit}}}`;
  const name = /^(?:wrap_)?(\w+)$/.exec(expression)?.[1];
  return name && new RegExp(`\\b${name}(?=[;,)])`, 'i').exec(verilog)?.[0];
}

/** In pieces that each have the VHDL's file and line, which GHDL gives in comments. */
function byOrigin(verilog: string, design: string): SourceFile[] {
  const parts = [design, '1', ...verilog.replace(/\/\/.*/g, '').split(PLACE_COMMENT)];
  return Array.from({ length: parts.length / 3 }, (_, index) => {
    const [name, line, text] = parts.slice(3 * index, 3 * index + 3);
    return { name, firstLine: Number(line), text: text.replaceAll('\n', ' ') };
  });
}
