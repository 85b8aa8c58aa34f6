// What a saved state holds of each chip.
import { eachOf, Layout } from '@mca-kit/sim';
import type { InterruptController8259A } from '../interrupt-controller.ts';
import type { KeyboardController } from '../keyboard/controller.ts';
import type { Typist } from '../keyboard/typist.ts';
import type { ParallelPort } from '../parallel-port.ts';
import type { RealTimeClock } from '../rtc/real-time-clock.ts';
import type { Timer8254 } from '../timer/timer.ts';
import type { Uart } from '../uart/uart.ts';
import type { Vga } from '../vga/vga.ts';

export const INTERRUPT_CONTROLLER_STATE = new Layout<InterruptController8259A>({
  values: `inService mask cascade inputs edges vectorBase icw1 icw4 expecting lowestPriority specialMask
    rotateOnAutoEoi readInService polledRequests`,
  unsaved: 'isMaster levelInputs',
});

const COUNTER = new Layout({
  values: `out gate mode access bcd initialCount count counting loadsOnNextPulse pulsesToChange lowByteWritten
    readsHighByteNext latched`,
});

export const TIMER_STATE = new Layout<Timer8254>({
  values: 'pulsesSeen',
  alarms: 'edge',
  parts: { counters: eachOf(COUNTER) },
  unsaved: 'clock onOut2',
});

export const REAL_TIME_CLOCK_STATE = new Layout<RealTimeClock>({
  values: 'bytes batteryHeld address phaseTicks seenTicks',
  alarms: 'nextEvent',
  parts: { calendar: new Layout({ values: 'repeatedAnHour', unsaved: 'bytes' }) },
  unsaved: 'pins',
});

const TRANSLATOR = new Layout({ values: 'breakFollows' });

export const KEYBOARD_CONTROLLER_STATE = new Layout<KeyboardController>({
  values: 'ram output outputFull outputIsAuxiliary wasCommand a20 commandAwaitingData polledInput',
  alarms: 'byteArrives selfTestEnds',
  parts: {
    password: new Layout({ values: 'locked codes recent' }),
    translator: TRANSLATOR,
    keyboard: new Layout({
      values: 'queue lastSent leds scanning scanCodeSet typematic commandAwaitingOption repeating held',
      alarms: 'repeat selfTest',
      parts: { toSet1: TRANSLATOR },
    }),
    mouse: new Layout({
      values: 'queue lastSent settings wrapping commandAwaitingOption left right countX countY',
      alarms: 'sample',
    }),
  },
  unsaved: 'pins',
});

export const TYPIST_STATE = new Layout<Typist>({ values: 'strokes held', alarms: 'next', unsaved: 'options' });

export const UART_STATE = new Layout<Uart>({
  values: 'overwritten holding shifting holdingEmptied fifoEnabled interruptEnable lineControl divisor scratch',
  alarms: 'shiftDone',
  parts: {
    modem: new Layout({ values: 'control inputs lines changes' }),
    receiver: new Layout({
      values: 'depth trigger timedOut onTheWay nextOnTheWay fifo lastRead errors',
      alarms: 'arrival timeout',
      unsaved: 'pins',
    }),
  },
  unsaved: 'pins',
});

export const PARALLEL_PORT_STATE = new Layout<ParallelPort>({
  values: 'extendedMode printer data control interruptPending',
  alarms: 'printerStep',
  unsaved: 'pins',
});

const REGISTER_BANK = new Layout({ values: 'address data', unsaved: 'addressMask' });

export const VGA_STATE = new Layout<Vga>({
  values: 'awake enabled attributeDataIsNext interruptPending',
  alarms: 'displayEnd',
  parts: {
    registers: new Layout({
      values: 'miscellaneous featureControl',
      parts: { sequencer: REGISTER_BANK, crtc: REGISTER_BANK, graphics: REGISTER_BANK, attribute: REGISTER_BANK },
    }),
    memory: new Layout({ values: 'maps latches', unsaved: 'registers' }),
    dac: new Layout({ values: 'table holding pelMask address component reading' }),
  },
  unsaved: 'pins revision crt serializer beam',
  after(vga) {
    vga.revision++;
    vga['beam'].registersChanged();
  },
});
