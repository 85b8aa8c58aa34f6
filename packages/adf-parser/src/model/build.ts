// Turns the tree into the model. It reports nothing: what could not be read is left out.
import { NONE } from '../lists.ts';
import { isBoardFile, isItem, partsOf } from '../syntax/structure.ts';
import { headOf, type NodeKind, type SyntaxNode, type Token } from '../syntax/tree.ts';
import { branchesOf, numbersIn, readSettings } from './build-settings.ts';
import type { Adf, BoardFacts, Choice, Condition, DeviceGroup, Item } from './types.ts';

export function buildModel(file: SyntaxNode): Adf {
  const parts = partsOf(file);
  const board = isBoardFile(file) ? readBoard(parts) : undefined;
  const [id] = numbersIn(find(parts, board ? 'PlanarID' : 'AdapterId'));
  const name = stringOf(find(parts, 'AdapterName'));
  const [numBytes] = numbersIn(find(parts, 'NumBytes'));
  const fixed = parts.filter(({ kind }) => kind === 'FixedResources');
  const [sysMem, initProgram] = [find(parts, 'SysMem'), find(parts, 'InitProg')];
  const [granularity, sysMemWidth] = numbersIn(sysMem);
  return {
    id: id?.value ?? 0,
    name: textOf(name),
    numBytes: numBytes?.value ?? 0,
    idSource: id?.source,
    nameSource: name?.source,
    numBytesSource: numBytes?.source,
    fixed: readSettings(fixed.flatMap(({ children }) => children)),
    fixedSource: fixed[0]?.source,
    items: readItems(file),
    groups: file.children.filter(({ kind }) => kind === 'Begin').map(readGroup),
    sysMem: sysMem && { granularity: granularity?.value ?? 0, addressWidth: sysMemWidth?.value, source: sysMem.source },
    initProgram: initProgram && { order: numbersIn(initProgram)[0]?.value, source: initProgram.source },
    addressWidth: numbersIn(find(parts, 'Address'))[0]?.value,
    board,
  };
}

function find(nodes: readonly SyntaxNode[], kind: NodeKind): SyntaxNode | undefined {
  return nodes.find((node) => node.kind === kind);
}

function stringOf(node: SyntaxNode | undefined): Token | undefined {
  return node?.tokens.find(({ kind }) => kind === 'string');
}

function textOf(token: Token | undefined): string {
  return String(token?.value ?? '');
}

function readBoard(parts: readonly SyntaxNode[]): BoardFacts {
  const symbols = parts.flatMap((part) => {
    const [name, value] = [stringOf(part), numbersIn(part)[0]];
    return part.kind === 'DefSym' && name && value
      ? { name: textOf(name), value: value.value, source: part.source }
      : [];
  });
  return {
    slots: numbersIn(find(parts, 'numslots'))[0]?.value,
    romToRam: find(parts, 'rom2ram') !== undefined,
    split640: find(parts, 'split640') !== undefined,
    symbols,
  };
}

function readGroup({ children, source }: SyntaxNode): DeviceGroup {
  return {
    device: numbersIn(find(children, 'Device')).map(({ value }) => value),
    noDma: find(children, 'NoDMA') !== undefined,
    dynamicArbitration: find(children, 'DynArbAlloc') !== undefined,
    source,
  };
}

function readItems(file: SyntaxNode): Item[] {
  const items: Item[] = [];
  let groups = 0;
  for (const part of file.children) {
    const group = part.kind === 'Begin' ? groups++ : undefined;
    for (const node of part.kind === 'Begin' ? part.children : [part]) {
      const item = isItem(node) && readItem(node, group);
      if (item) items.push(item);
    }
  }
  return items;
}

function readItem(node: SyntaxNode, group: number | undefined): Item | undefined {
  const choices = readChoices(node.children, NONE, []);
  // An item of a kind that we cannot read must not look like one whose choices all fail.
  if (node.kind === 'NamedItem' && choices.length === 0 && node.holdsUnknown) return undefined;
  const prompt = stringOf(find(node.children, 'Prompt'));
  const help = stringOf(find(node.children, 'Help'));
  return {
    prompt: textOf(prompt),
    help: textOf(help),
    choices,
    programItem: node.kind === 'ADPItem' ? (numbersIn(node)[0]?.value ?? 0) : undefined,
    group,
    source: node.source,
    promptSource: prompt?.source ?? headOf(node),
    helpSource: help?.source ?? headOf(node),
  };
}

function readChoices(nodes: readonly SyntaxNode[], conditions: readonly Condition[], choices: Choice[]): Choice[] {
  for (const node of nodes) {
    if (node.kind === 'If') {
      for (const branch of branchesOf(node, conditions)) readChoices(branch.nodes, branch.conditions, choices);
    } else if (node.kind === 'Choice') {
      const name = stringOf(node);
      const { pos, io, mem, irq, arb, exec, vpd } = readSettings(node.children);
      const nameSource = name?.source ?? headOf(node);
      choices.push({
        name: textOf(name),
        pos,
        io,
        mem,
        irq,
        arb,
        exec,
        vpd,
        conditions,
        source: node.source,
        nameSource,
      });
    }
  }
  return choices;
}
