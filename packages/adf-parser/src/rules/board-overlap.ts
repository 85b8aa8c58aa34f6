// Addresses that belong to the system board. Source: Model 80 Technical Reference, Figure 1-4 and the memory maps.

import { formatHex, formatRange, overlaps, quote } from '@mca-kit/sim';
import { ROM_AREA } from '../architecture.ts';
import type { AdfRange } from '../model/types.ts';
import { card, item } from './examples.ts';
import type { CheckedRule, SettingsHolder } from './rule.ts';

interface Area {
  readonly start: number;
  readonly end: number;
  readonly name: string;
}

function areas(...rows: readonly (readonly [number, number, string])[]): Area[] {
  return rows.map(([start, end, name]) => ({ start, end, name }));
}

/** Without the serial and parallel ports, which the board gives up when a card needs them. */
export const BOARD_PORTS: readonly Area[] = areas(
  [0x000, 0x01f, 'DMA controller'],
  [0x020, 0x021, 'first interrupt controller'],
  [0x040, 0x047, 'timers'],
  [0x060, 0x061, 'keyboard controller and control port B'],
  [0x064, 0x064, 'keyboard controller'],
  [0x070, 0x071, 'RT/CMOS'],
  [0x074, 0x076, 'CMOS extension'],
  [0x081, 0x08f, 'DMA page registers'],
  [0x090, 0x097, 'arbitration and setup ports'],
  [0x0a0, 0x0a1, 'second interrupt controller'],
  [0x0c0, 0x0df, 'DMA controller'],
  [0x0e0, 0x0e1, 'memory registers'],
  [0x0f0, 0x0ff, 'coprocessor'],
  [0x100, 0x107, 'POS registers'],
  [0x3b4, 0x3b5, 'VGA'],
  [0x3ba, 0x3ba, 'VGA'],
  [0x3c0, 0x3c9, 'VGA'],
  [0x3ce, 0x3cf, 'VGA'],
  [0x3d4, 0x3d5, 'VGA'],
  [0x3da, 0x3da, 'VGA'],
  [0x3f0, 0x3f7, 'diskette controller'],
);

const LAST_BOARD_PORT: number = BOARD_PORTS[BOARD_PORTS.length - 1].end;

export const BOARD_MEMORY: readonly Area[] = areas(
  [0x00000, 0x9ffff, 'RAM'],
  [0xa0000, 0xbffff, 'video memory'],
  [0xe0000, 0xfffff, 'ROM'],
  [0xfffe_0000, 0xffff_ffff, 'ROM'],
);

const BYTES_PER_PARAGRAPH = 16;

function inRomArea({ start, end }: Pick<AdfRange, 'start' | 'end'>): boolean {
  return start >= ROM_AREA.start && end <= ROM_AREA.end;
}

/** Only its words say that a range is a ROM. A choice may place a ROM and other memory at once. */
function strayRoms({ settings, name, item }: SettingsHolder): readonly AdfRange[] {
  if (settings.mem.some(inRomArea)) return [];
  const words = `${quote(item?.prompt ?? '')} ${quote(name)}`;
  return /\b(E*P?ROM|BIOS)\b/i.test(words) && !/\bRAM\b|\bno\b|disab/i.test(words) ? settings.mem : [];
}

function segmentHint({ start, end }: AdfRange): string {
  const isSegment = inRomArea({ start: start * BYTES_PER_PARAGRAPH, end: end * BYTES_PER_PARAGRAPH });
  return isSegment ? `; mem takes addresses, not segments: ${formatHex(start * BYTES_PER_PARAGRAPH)}` : '';
}

function describeOverlap(range: AdfRange, area: Area): string {
  return `${formatRange(range)} overlaps the system board's ${area.name} at ${formatRange(area)}`;
}

const boardPorts: CheckedRule = {
  id: 'board-ports',
  severity: 'warning',
  summary: 'An I/O range overlaps a port of the system board.',
  explanation:
    "Of these ports the Setup program knows only the diskette controller's. It gives the others to a card without a word, and then both answer. The serial and parallel ports are not counted, because the board can give them up.",
  wrong: card('FixedResources pos[0]=0000000Xb io 03C0h-03CFh'),
  right: card('FixedResources pos[0]=0000000Xb io 02C0h-02CFh'),
  adaptersOnly: true,
  check({ holders }, report): void {
    for (const { settings, item: owner } of holders.io) {
      for (const range of settings.io) {
        const area = range.start <= LAST_BOARD_PORT && BOARD_PORTS.find((port) => overlaps(port, range));
        if (area) report({ message: describeOverlap(range, area), source: range.source, habit: owner ?? settings });
      }
    }
  },
};

const boardMemory: CheckedRule = {
  id: 'board-memory',
  severity: 'warning',
  summary: "A memory range overlaps the system board's RAM, video memory or ROM.",
  explanation:
    'Below 1 MB only C0000h-DFFFFh is free for cards. A common cause is a segment, such as C800h, written for an address.',
  wrong: card('FixedResources pos[0]=0000000Xb mem 0DC000h-0E3FFFh'),
  right: card('FixedResources pos[0]=0000000Xb mem 0D8000h-0DFFFFh'),
  adaptersOnly: true,
  check({ holders }, report): void {
    for (const claimant of holders.mem) {
      const { settings, item: owner } = claimant;
      for (const range of strayRoms(claimant).length > 0 ? [] : settings.mem) {
        const area = BOARD_MEMORY.find((memory) => overlaps(memory, range));
        if (!area) continue;
        report({
          message: describeOverlap(range, area) + segmentHint(range),
          source: range.source,
          habit: owner ?? settings,
        });
      }
    }
  },
};

const romAddress: CheckedRule = {
  id: 'rom-address',
  severity: 'warning',
  summary: 'An adapter ROM lies outside C0000h-DFFFFh.',
  explanation:
    'POST looks for adapter ROMs only there, so a ROM elsewhere never runs. A range counts as a ROM when the prompt or the name of its choice says ROM or BIOS.',
  wrong: card(item('ROM address', '"First" pos[1]=XXXXXXX0b mem 0E0000h-0E3FFFh')),
  right: card(item('ROM address', '"First" pos[1]=XXXXXXX0b mem 0C8000h-0CBFFFh')),
  adaptersOnly: true,
  check({ holders }, report): void {
    for (const claimant of holders.mem) {
      for (const range of strayRoms(claimant)) {
        const message = `a ROM at ${formatRange(range)} is outside ${formatRange(ROM_AREA)}, where POST looks for adapter ROMs`;
        report({ message: message + segmentHint(range), source: range.source, habit: claimant.item });
      }
    }
  },
};

export const BOARD_OVERLAP_RULES: readonly CheckedRule[] = [boardPorts, boardMemory, romAddress];
