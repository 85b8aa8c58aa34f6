// The first timer of an FM sound chip. Address 0 takes a register's number and gives the status; address 1 takes data.
import { defineChips } from 'mca-kit';

const TIMER_PRESET = 2;
const TIMER_CONTROL = 4;
const START = 0x01;
const MASK = 0x40;
const CLEAR_FLAGS = 0x80;
const STATUS_EXPIRED = 0xc0;
const COUNT_NS = 80_000;

export default defineChips((board) => {
  const readN = board.pin('chip_rd_n');
  const writeN = board.pin('chip_wr_n');
  const a0 = board.pin('chip_a0');
  const data = board.pin('ld');
  const irqN = board.pin('chip_irq_n');
  let [register, preset, control, status] = [0, 0, 0, 0];

  const periodNs = (): number => (256 - preset) * COUNT_NS;
  const timer = board.timer(() => {
    if (!(control & MASK)) setStatus(STATUS_EXPIRED);
    timer.start(periodNs());
  });

  function setStatus(value: number): void {
    status = value;
    // An open collector: the tie in pins.json is its pull-up.
    if (status) irqN.drive(0);
    else irqN.release();
  }

  function writeRegister(value: number): void {
    if (register === TIMER_PRESET) preset = value;
    if (register !== TIMER_CONTROL) return;
    if (value & CLEAR_FLAGS) {
      setStatus(0);
      return;
    }
    control = value;
    if (!(control & START)) timer.stop();
    else if (!timer.running) timer.start(periodNs());
  }

  board.onChange([writeN], () => {
    if (writeN.valueBefore !== 0 || writeN.value !== 1) return;
    const value = data.valueBefore ?? 0xff;
    if (a0.valueBefore === 1) writeRegister(value);
    else register = value;
  });

  board.onChange([readN], () => {
    if (readN.value === 0) data.drive(status);
    else data.release();
  });

  board.onReset(() => {
    [register, preset, control, status] = [0, 0, 0, 0];
  });
});
