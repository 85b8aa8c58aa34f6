// Writes card.ts.

import { formatPattern, OPTION_BYTES } from '@mca-kit/adf-parser';
import { hexDigits } from '@mca-kit/sim';
import type { PosDecoder, Row } from './decoders.ts';
import {
  claimOf,
  type Dma,
  isUnfair,
  type Plan,
  type PlannedIrq,
  type PlanPart,
  partsDecodedBy,
  REGISTERS,
} from './plan.ts';
import {
  codeLiteral,
  commented,
  hexLiteral,
  Identifiers,
  indented,
  type Lines,
  lines,
  paragraphs,
  snakeCase,
} from './text.ts';

const HAS = `/** Whether an option byte has the bits of a pattern. X is either value, as in the ADF. */
function has(byte: number, pattern: string): boolean {
  return [...pattern].every((digit, at) => digit === 'X' || Number(digit) === ((byte >> (7 - at)) & 1));
}`;

const RANGE = `function range(first: number, last: number) {
  return { base: first, size: last - first + 1 };
}

/** Places ports or memory where a decoder says, or nowhere. The kit asks again whenever an option byte changes. */
function at(decode: () => { base: number; size: number } | undefined) {
  return { base: () => decode()?.base, size: () => decode()?.size ?? 0 };
}`;

const ROM = `/** The signature, a length that the kit fills in, and a far return. The kit adds the checksum. */
const ROM = Uint8Array.of(0x55, 0xaa, 0, 0xcb);`;

const RAM = `function ram() {
  const bytes = new Map<number, number>();
  return {
    read: (offset: number) => bytes.get(offset) ?? 0,
    write: (offset: number, value: number) => void bytes.set(offset, value),
  };
}`;

export function typescriptModel(plan: Plan): string {
  return `${new TypeScriptCard(plan).text()}\n`;
}

/** The constants for the registers that a text uses. */
export function registerConstants(text: string): string[] {
  const used = Object.entries(REGISTERS).filter(([name]) => new RegExp(`\\b${name}\\b`).test(text));
  return used.map(([name, offset]) => `const ${name} = ${offset};`);
}

class TypeScriptCard {
  private readonly functionNames: Map<PosDecoder, string> = new Map();

  constructor(private readonly plan: Plan) {
    const identifiers = new Identifiers();
    for (const [at, decoder] of plan.decoders.entries()) {
      if (decoder.item ? decoder.rows.length === 0 : partsDecodedBy(plan, decoder).length === 0) continue;
      const words = decoder.item ? snakeCase(decoder.prompt, `item_${at}`) : 'fixed_resources';
      const name = `decode_${words}`.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
      this.functionNames.set(decoder, identifiers.take(name));
    }
  }

  text(): string {
    const { adf, ports, memories, interrupts, dmas, decoders } = this.plan;
    const hasLatch = ports.length + dmas.length > 0;
    const body = paragraphs(
      `card.id = 0x${hexDigits(adf.id, 4).toLowerCase()};`,
      this.subaddressing(),
      hasLatch && 'let latch = 0;\ncard.onReset(() => {\n  latch = 0;\n});',
      ...interrupts.map((interrupt) => this.interrupt(interrupt)),
      ...dmas.map((dma) => this.dma(dma)),
      ports.length > 0 && this.registers(),
      ports.map(
        (part) =>
          `card.ports({ ...${this.placement(part)}, ...registers(${part.firstRegister ? 'STATUS' : 'LATCH'}) });`,
      ),
      memories.map((part) => {
        if (part.content === 'rom') return `card.rom(ROM, ${this.placement(part)});`;
        return `card.memory({ ...${this.placement(part)}, ${part.content === 'ram' ? '...ram()' : 'read: () => 0xff'} });`;
      }),
    );
    return paragraphs(
      [
        `// ${commented(adf.name)}. The card decodes its own POS bits and never reads the ADF, as real logic does.`,
        '// Change one without the other, and `mca verify` tells.',
        "import { defineAdapter } from 'mca-kit';",
      ],
      registerConstants(body),
      memories.some(({ content }) => content === 'rom') && ROM,
      ['export default defineAdapter((card) => {', indented(body), '});'],
      ...decoders.filter((decoder) => this.functionNames.has(decoder)).map((decoder) => this.decoder(decoder)),
      decoders.some(({ rows }) => rows.some(({ patterns }) => patterns.length > 0)) && HAS,
      ports.length + memories.length > 0 && RANGE,
      memories.some(({ content }) => content === 'ram') && RAM,
    );
  }

  private call(decoder: PosDecoder): string {
    const pos = this.plan.subaddressed.size > 0 ? 'pos()' : 'card.pos';
    return `${this.functionNames.get(decoder)}(${readsPos(decoder) ? pos : ''})`;
  }

  private decoded({ decoder, name }: PlanPart): string {
    return `() => ${this.call(decoder)}.${name}`;
  }

  private placement(part: PlanPart): string {
    return `at(${this.decoded(part)})`;
  }

  private subaddressing(): Lines {
    const { subaddressed } = this.plan;
    if (subaddressed.size === 0) return undefined;
    const length = Math.max(...subaddressed.keys()) + 1 - OPTION_BYTES;
    const bytes = Array.from({ length }, (_, at) => subaddressed.get(OPTION_BYTES + at) ?? 0);
    return `// pos[4] and on are subaddresses 1 and on, through port 103h. They count from the next write of port 102h.
const firstChoices = [${bytes.map(hexLiteral).join(', ')}];
const subaddressed = [...firstChoices];
const pos = () => [...card.pos, ...subaddressed];
card.subaddresses({
  read: (subaddress, register) => (register === 3 ? (subaddressed[subaddress - 1] ?? 0xff) : 0xff),
  write: (subaddress, register, value) => {
    if (register === 3 && subaddress <= subaddressed.length) subaddressed[subaddress - 1] = value;
  },
});
card.onReset(() => Object.assign(subaddressed, firstChoices));`;
  }

  private interrupt(interrupt: PlannedIrq): Lines {
    const { name, isTimed, ports } = interrupt;
    const follow = ports ? `level && ${name}.raise()` : `(level ? ${name}.raise() : ${name}.clear())`;
    return [
      `const ${name} = card.interrupt({ level: ${this.decoded(interrupt)} });`,
      isTimed ? `const timer = card.timer(() => ${name}.raise());` : `card.pin('${name}_in', (level) => ${follow});`,
    ];
  }

  private dma(dma: Dma): Lines {
    const { name, fairness, ports } = dma;
    return [
      `const ${name} = card.dma({`,
      `  level: ${this.decoded(dma)},`,
      fairness && ['  burst: true,', `  fairness: () => ${this.call(fairness)},`],
      '  read: () => latch,',
      '  write: (value) => {\n    latch = value;\n  },',
      '});',
      !ports && `card.pin('${name}_in', (level) => (level ? ${name}.request() : ${name}.release()));`,
    ];
  }

  private registers(): Lines {
    const interrupts = this.plan.interrupts.filter(({ ports }) => ports);
    const dmas = this.plan.dmas.filter(({ ports }) => ports);
    const bits = (sources: readonly (Dma | PlannedIrq)[], state: string): string =>
      sources
        .map(({ name, bit }) => `(${name}.${state} ? ${1 << bit} : 0)`)
        .join(' | ')
        .replace(/^\(([^|]*)\)$/, '$1');
    const read = [
      'if (register === LATCH) return latch;',
      interrupts.length > 0 && `if (register === STATUS) return ${bits(interrupts, 'pending')};`,
      dmas.length > 0 && `if (register === CONTROL) return ${bits(dmas, 'requesting')};`,
      'return 0;',
    ];
    const write = [
      'if (register === LATCH) latch = value;',
      interrupts.some(({ isTimed }) => isTimed) && 'if (register === TIMER) timer.start(value * 1000);',
      interrupts.map(
        ({ name, bit }) =>
          `if (register === STATUS${interrupts.length > 1 ? ` && value & ${1 << bit}` : ''}) ${name}.clear();`,
      ),
      dmas.map(({ name, bit }) => [
        `if (register === CONTROL && value & ${1 << bit}) ${name}.request();`,
        `if (register === CONTROL && !(value & ${1 << bit})) ${name}.release();`,
      ]),
    ];
    return paragraphs(
      ['function read(register: number): number {', indented(read), '}'],
      ['function write(register: number, value: number): void {', indented(write), '}'],
      `/** The four registers repeat through a range, from the one at its first port. */
function registers(first: number) {
  return {
    read: (offset: number) => read((first + offset) % 4),
    write: (offset: number, value: number) => write((first + offset) % 4, value),
  };
}`,
    );
  }

  /** An item that claims nothing gives its choice's name, or whether the card is fair. */
  private decoder(decoder: PosDecoder): string {
    const parts = partsDecodedBy(this.plan, decoder);
    const isFairness = this.plan.dmas.some(({ fairness }) => fairness === decoder);
    const result = (row: Row): string => {
      if (parts.length > 0) return objectOf(parts, row);
      return isFairness ? String(!isUnfair(decoder, row)) : codeLiteral(row.name);
    };
    const statements = decoder.rows.map((row) => {
      const tests = row.patterns.map((bits) => `has(pos[${bits.index}], '${formatPattern(bits).slice(0, -1)}')`);
      const remark = `${commented(row.name)}${row.isPartial ? ', where a later item has written its bits' : ''}`;
      const statement = `${tests.length > 0 ? `if (${tests.join(' && ')}) ` : ''}return ${result(row)};`;
      return decoder.item && (parts.length > 0 || isFairness || row.isPartial)
        ? `${statement} // ${remark}`
        : statement;
    });
    const otherwise = parts.length > 0 ? '{}' : isFairness ? 'true' : 'undefined';
    const parameter = readsPos(decoder) ? 'pos: readonly number[]' : '';
    return lines(
      `/** ${decoder.item ? commented(decoder.prompt) : decoder.prompt} */`,
      `export function ${this.functionNames.get(decoder)}(${parameter}) {`,
      indented(statements, decoder.rows.at(-1)?.patterns.length !== 0 && `return ${otherwise};`),
      '}',
    );
  }
}

function readsPos({ rows }: PosDecoder): boolean {
  return rows.some(({ patterns }) => patterns.length > 0);
}

function objectOf(parts: readonly PlanPart[], row: Row): string {
  const fields = parts.flatMap((part) => {
    const claim = claimOf(part, row);
    if (!claim) return [];
    const isRange = part.kind === 'io' || part.kind === 'mem';
    return `${part.name}: ${isRange ? `range(${hexLiteral(claim.start)}, ${hexLiteral(claim.end)})` : claim.start}`;
  });
  if (fields.length > 3) return lines('{', indented(fields.map((field) => `${field},`)), '}');
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}
