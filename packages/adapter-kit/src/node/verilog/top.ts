import { joined } from '@mca-kit/adf-parser';
import type { PinMap } from '../../verilog/pin-map.ts';
import { ModelError, shownPath } from '../model-error.ts';
import { compile, type Sources } from './icarus.ts';
import { type Module, modulesOf } from './modules.ts';

/** The module whose ports are the card's pins, compiled alone, since a test bench may change its parameters. */
export function findTop(sources: Sources, map: PinMap): Module {
  const name = map.top ?? likeliestTop(modulesOf(compile(sources, undefined)), map);
  try {
    return modulesOf(compile(sources, name))[0];
  } catch (error) {
    if (!(error instanceof ModelError && error.message.includes('Unable to find the root module'))) throw error;
    throw map.fault(['top'], `there is no module "${name}" in ${joined(sources.files.map(shownPath))}`);
  }
}

/** Of the modules that have most of the map's ports, the outermost. A design often lies inside its test bench. */
function likeliestTop(modules: readonly Module[], map: PinMap): string {
  const mapped = new Set(Object.keys(map.pins).map((key) => key.replace(/\s*\[.*/, '')));
  const matches = ({ ports }: Module): number => ports.filter(({ name }) => mapped.has(name)).length;
  const most = Math.max(...modules.map(matches));
  const best = modules.filter((module) => module.ports.length > 0 && matches(module) === most);
  const names = best.filter(({ depth }) => depth === best[0].depth).map(({ name }) => name);
  if (names.length === 1) return names[0];
  const quoted = names.map((name) => `"${name}"`);
  const candidates = names.length > 0 ? `, such as ${joined(quoted, 'or')}` : '';
  throw map.fault(['top'], `"top" must name the module whose ports are the card's pins${candidates}`);
}
