// Reads the parts and nets of a .kicad_pcb file, of KiCad 5 to 9. Tracks are not followed: a pad's net is taken on trust.
import { UsageError } from '../exit.ts';

export interface BoardPart {
  /** Such as `U5`. */
  readonly reference: string;
  readonly value: string;
  /** The net of each pad, which is empty for a pad on none. A01 is A1. */
  readonly pads: ReadonlyMap<string, string>;
}

type Node = (string | Node)[];

const TOKEN = /[()]|"[^"\\]*(?:\\.[^"\\]*)*"|[^\s()]+/gs;

/** Leaves out the parts that are marked as not fitted. */
export function readBoard(text: string, path: string): BoardPart[] {
  if (!/^\s*\(kicad_pcb\b/.test(text)) throw new UsageError(`${path} is not a KiCad board`);
  const board = parseTree(text, path);
  const footprints = [...childrenOf(board, 'module'), ...childrenOf(board, 'footprint')];
  return footprints.filter((node) => !childrenOf(node, 'attr').flat().includes('dnp')).map(partOf);
}

export function padName(text: string): string {
  return text.toUpperCase().replace(/^([A-Z]*)0+(?=\d)/, '$1');
}

function parseTree(text: string, path: string): Node {
  const open: Node[] = [];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '(') {
      const node: Node = [];
      open.at(-1)?.push(node);
      open.push(node);
    } else if (token === ')') {
      const closed = open.pop();
      if (closed && open.length === 0) return closed;
    } else {
      open.at(-1)?.push(token.startsWith('"') ? token.slice(1, -1).replace(/\\(.)/g, '$1') : token);
    }
  }
  throw new UsageError(`${path} ends in the middle of the board; save it again in KiCad`);
}

function childrenOf(node: Node, keyword: string): Node[] {
  return node.filter((child): child is Node => Array.isArray(child) && child[0] === keyword);
}

function partOf(node: Node): BoardPart {
  // Until KiCad 7 these are texts on the footprint, and from 8 its properties.
  const fields = [...childrenOf(node, 'fp_text'), ...childrenOf(node, 'property')];
  const field = (name: string): string =>
    String(fields.find(([, key]) => String(key).toLowerCase() === name)?.[2] ?? '');
  const pads = new Map<string, string>();
  for (const pad of childrenOf(node, 'pad')) {
    const [name, net] = [padName(String(pad[1])), String(childrenOf(pad, 'net')[0]?.at(-1) ?? '')];
    if (name !== '' && !pads.get(name)) pads.set(name, net);
  }
  return { reference: field('reference'), value: field('value'), pads };
}
