/**
 * The Dual Async Adapter/A, ID EEFF: two 16550 serial ports.
 * POS 2 holds the address of connector 1 in bits 3-1 and of connector 2 in bits 6-4.
 * Each connector n has the pins rxN (set it to send the card a byte) and txN (the last byte that the card sent).
 */

import { UART_STATE, Uart } from '@mca-kit/chips';
import { type Alarm, binaryDigits, eachOf, formatHex, formatRange, ticksToNs } from '@mca-kit/sim';
import type { AdapterContext } from '../adapter/api.ts';
import { defineStockAdapter } from '../state/stock-card.ts';
import type { InterruptStimulus } from '../verify/script.ts';
import type { StockCard } from './stock-card.ts';

const CONNECTORS: readonly number[] = [1, 2];
const SERIAL_BASES: readonly number[] = [0x3f8, 0x2f8, 0x3220, 0x3228, 0x4220, 0x4228, 0x5220, 0x5228];
const UART_PORTS = 8;

const INTERRUPT_ENABLE = 1;
const INTERRUPT_ID = 2;
const MODEM_CONTROL = 4;
const ENABLE_TRANSMITTER_EMPTY = 0x02;
const ID_NONE_PENDING = 0x01;
const MODEM_OUT2 = 0x08;

function promptOf(connector: number): string {
  return `Connector ${connector}`;
}

function itemText(connector: number): string {
  const choices = SERIAL_BASES.map((start, index) => {
    const bits = binaryDigits(index, 3);
    const pattern = connector === 1 ? `XXXX${bits}X` : `X${bits}XXXX`;
    const range = formatRange({ start, end: start + UART_PORTS - 1 });
    return `  Choice "Serial ${index + 1}" pos[0]=${pattern}b io ${range} int ${index === 0 ? 4 : 3}`;
  });
  return `
NamedItem Prompt "${promptOf(connector)}"
${choices.join('\n')}
  Help "Which serial port this connector is. DOS finds only Serial 1 (${formatHex(SERIAL_BASES[0])})
        and Serial 2 (${formatHex(SERIAL_BASES[1])}); the others need a driver."
`;
}

const ADF_TEXT = `AdapterId 0EEFFh
AdapterName "Dual Async Adapter"
NumBytes 1

FixedResources
  pos[0]=1XXXXXXXb
${CONNECTORS.map(itemText).join('')}`;

function alarmOn(card: AdapterContext, callback: () => void): Alarm {
  const timer = card.timer(callback);
  return {
    get pending(): boolean {
      return timer.running;
    },
    fireInNs: timer.start,
    fireAtTicks: (ticks) => timer.start(Math.max(0, ticksToNs(ticks) - card.nowNs)),
    cancel: timer.stop,
  };
}

function addConnector(card: AdapterContext, connector: number): Uart {
  const item = promptOf(connector);
  const irq = card.interrupt({ item });
  const uart = new Uart({
    clock: { alarm: (callback) => alarmOn(card, callback) },
    interrupt: (active) => (active ? irq.raise() : irq.clear()),
  });
  const sent = card.pin(`tx${connector}`);
  uart.onTransmit = (byte) => {
    sent.value = byte;
  };
  card.pin(`rx${connector}`, (byte) => uart.receive([byte]));
  card.ports({
    item,
    size: UART_PORTS,
    read: (offset) => uart.read(offset),
    write: (offset, value) => uart.write(offset, value),
  });
  card.onReset(() => uart.reset());
  return uart;
}

function transmitterInterrupt(connector: number): InterruptStimulus {
  const claim = { item: promptOf(connector) };
  return {
    ...claim,
    provoke(bench): void {
      bench.writeIo(bench.ioBase(claim) + MODEM_CONTROL, MODEM_OUT2);
      bench.writeIo(bench.ioBase(claim) + INTERRUPT_ENABLE, ENABLE_TRANSMITTER_EMPTY);
    },
    pending: (bench) => (bench.readIo(bench.ioBase(claim) + INTERRUPT_ID) & ID_NONE_PENDING) === 0,
    clear: (bench) => bench.writeIo(bench.ioBase(claim) + INTERRUPT_ENABLE, 0),
  };
}

export const DUAL_ASYNC: StockCard = {
  adfText: () => ADF_TEXT,
  adapter: () =>
    defineStockAdapter({ kind: 'the Dual Async card', own: eachOf(UART_STATE) }, (card) =>
      CONNECTORS.map((connector) => addConnector(card, connector)),
    ),
  script: { interrupt: CONNECTORS.map(transmitterInterrupt) },
};
