// Runs Icarus Verilog's compiler.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { DesignError, numbersOf, type Port, SYNTAX_ADVICE, unknownModuleAdvice } from '@mca-kit/netlist';
import { shownPath } from '../model-error.ts';
import { missingIcarus, withTemporaryFolder } from './programs.ts';
import { languagesOf, type Sources } from './sources.ts';

const COMPILE_TIMEOUT_MS = 60_000;
const MAX_ERROR_LINES = 20;
const GENERATIONS = { Verilog: '-g2005', SystemVerilog: '-g2012' } as const;

const SCOPE_START = /^(?=S_\w+ \.scope )/m;
const PORT = /\.port_info \d+ \/(INPUT|OUTPUT|INOUT) (\d+) "(.+)";/g;
const NET = / \.(?:net|var)\S* "(.+?)", (-?\d+) (-?\d+)[,;]/g;

/**
 * Gives the program that vvp runs. The wrapper comes first, so that a file with no `timescale` takes its own.
 * Without a wrapper, the parameters go to `top`.
 */
export function compile(sources: Sources, top: string, wrapper: string = ''): string {
  const { files, defines, parameters, source, translation } = sources;
  return withTemporaryFolder((folder) => {
    const [output, ownFile] = [join(folder, 'card.vvp'), join(folder, 'mca-wrapper.v')];
    const cells = `\`timescale 1ps / 1ps\n${source.cells}\n\`timescale 1ns / 1ps\n`;
    writeFileSync(ownFile, wrapper + cells + (translation ?? ''));
    const args = [
      ...['-gspecify', '-o', output, '-s', top],
      ...new Set(files.map((file) => `-I${dirname(resolve(file))}`)),
      ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
      ...Object.entries(wrapper ? {} : parameters).map(([name, value]) => `-P${top}.${name}=${value}`),
      ...[ownFile, ...(translation ? [] : files).map((file) => shownPath(file).replace(/^-/, './-'))],
    ];

    const complaints: string[] = [];
    for (const language of languagesOf(sources)) {
      const options = { encoding: 'utf8', timeout: COMPILE_TIMEOUT_MS } as const;
      const { error, status, stderr } = spawnSync('iverilog', [GENERATIONS[language], ...args], options);
      if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') throw missingIcarus('iverilog', files[0]);
      if (status === 0) return readFileSync(output, 'utf8');
      complaints.push(error ? `${shownPath(files[0])}: iverilog failed: ${error.message}` : stderr);
    }
    const advised = complaints[0]
      .replace(/: syntax error$/m, `$&; ${SYNTAX_ADVICE}`)
      .replace(/error: Unknown module type: (\S+)/g, (_, name) => unknownModuleAdvice(name));
    throw new DesignError(advised.trim().split(/\r?\n/).slice(0, MAX_ERROR_LINES).join('\n'));
  });
}

/** The module is compiled alone, since a test bench may change its parameters. */
export function portsByIcarus(sources: Sources, top: string): Port[] {
  const scopes = compile(sources, top).split(SCOPE_START);
  const scope = scopes.find((text) => /^\w+ \.scope module, /.test(text) && text.includes(`"${top}" "${top}"`)) ?? '';
  const ranges = new Map(
    [...scope.matchAll(NET)].map(([, name, left, right]) => [name, [Number(left), Number(right)]]),
  );
  return [...scope.matchAll(PORT)].map(([, direction, width, name]) => {
    const bits = Number(width);
    const [left, right] = ranges.get(name) ?? [bits - 1, 0];
    return { name, direction: direction.toLowerCase() as Port['direction'], bits, numbers: numbersOf(left, right) };
  });
}
