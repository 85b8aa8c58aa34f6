// The signals on the card's edge. Source: Model 80 Technical Reference, Figures 2-3, 2-4, 2-6, 2-7 and 2-85.
import { PIN, PIN_BITS, type PinName } from '@mca-kit/mca-bus';
import type { BoardPart } from './kicad-board.ts';

/** One line of the channel. */
export interface ChannelBit {
  readonly signal: PinName | 'OSC';
  /** 0 for a signal of one line. */
  readonly bit: number;
}

/** From contact 1, ten to a row. A dot is power, the key, audio or reserved. */
const SIDES: Readonly<Record<string, string>> = {
  A: `-CD_SETUP MADE24 . A11 A10 A9 . A8 A7 A6
      . A5 A4 A3 . A2 A1 A0 . -ADL
      -PREEMPT -BURST . ARB0 ARB1 ARB2 . ARB3 ARB/-GNT -TC
      . -S0 -S1 M/-IO . CD_CHRDY D0 D2 . D5
      D6 D7 . -DS_16_RTN -REFRESH . . . D10 D11
      D13 . . -SBHE -CD_DS_16 . -IRQ14 -IRQ15 . .
      . . . . . D19 D20 D21 . D24
      D25 D26 . D30 D31 . . -BE3 -DS_32_RTN -CD_DS_32
      . A26 A27 A28`,
  B: `. . . OSC . A23 A22 A21 . A20
      A19 A18 . A17 A16 A15 . A14 A13 A12
      . -IRQ9 -IRQ3 -IRQ4 . -IRQ5 -IRQ6 -IRQ7 . .
      . -CHCK . -CMD CHRDYRTN -CD_SFDBK . D1 D3 D4
      . CHRESET . . . . . D8 D9 .
      D12 D14 D15 . -IRQ10 -IRQ11 -IRQ12 . . .
      . . . D16 D17 D18 . D22 D23 .
      . D27 D28 D29 . -BE0 -BE1 -BE2 . TR32
      A24 A25 . A29 A30 A31`,
  AM: '-MMC . -MMC_CMD',
  BM: '. -MMCR',
};

const CONTACTS: ReadonlyMap<string, ChannelBit> = new Map(
  Object.entries(SIDES).flatMap(([side, names]) =>
    names.split(/\s+/).flatMap((name, at): [string, ChannelBit][] => {
      const [, signal = name, bit = 0] = /^(A|D|ARB|-BE)(\d+)$/.exec(name) ?? [];
      return name === '.' ? [] : [[`${side}${at + 1}`, { signal: signal as PinName, bit: Number(bit) }]];
    }),
  ),
);

export const GROUND_CONTACTS: readonly string[] = ['A3', 'B3', 'B5', 'B9', 'B13', 'B17', 'B21', 'B25', 'B29', 'B33'];
export const FIVE_VOLT_CONTACTS: readonly string[] = ['A7', 'A11', 'A15', 'A31', 'A39'];

/** The part whose pads are numbered as the connector's, and has its grounds where the channel has them. */
export function findConnector(parts: readonly BoardPart[]): BoardPart | undefined {
  return parts.find(({ pads }) => {
    const grounds = new Set(GROUND_CONTACTS.map((pad) => pads.get(pad) ?? '').filter((net) => isConnected(net)));
    return pads.has('A34') && pads.has('B34') && grounds.size <= 1;
  });
}

export function isConnected(net: string): boolean {
  return net !== '' && !net.startsWith('unconnected-');
}

export function isBus({ signal }: ChannelBit): boolean {
  return signal !== 'OSC' && PIN_BITS[PIN[signal]] > 1;
}

/** As the manual spells it. */
export function signalName({ signal }: ChannelBit): string {
  return signal.replaceAll('_', ' ').replace(/(IRQ|MADE|TR)(?=\d)/, '$1 ');
}

export function channelBitAt(pad: string): ChannelBit | undefined {
  return CONTACTS.get(pad);
}
