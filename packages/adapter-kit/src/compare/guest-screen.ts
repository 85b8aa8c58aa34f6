// The lines that option ROMs and the guest put on the screen, without those of POST, which differ from board to board.
import type { PcMachine } from '@mca-kit/pc';
import type { BusWatcher, CardCycle } from './bus-events.ts';
import { Scrollback } from './scrollback.ts';

const CHECKPOINT_PORTS: readonly number[] = [0x80, 0xe1, 0x680];

export interface ScreenLines {
  /** Printed by cards' ROMs during POST. */
  readonly ofRoms: readonly string[];
  readonly ofGuest: readonly string[];
  /** How many of those were there when the guest first reached a card. Absent if it has not. */
  readonly linesBeforeCard?: number;
  /** Whether lines of the guest may have left at the top unseen. */
  readonly hasScrolled: boolean;
}

export class GuestScreen implements BusWatcher {
  private readonly ofFirmware: Set<string> = new Set();
  private ofRoms: string[] = [];
  /** The screen as it was when a card's ROM began to run. */
  private beforeRom: string[] | undefined;
  private beforeCard: ReadonlySet<string> | undefined;
  private readonly scrollback: Scrollback;

  constructor(private readonly machine: PcMachine) {
    this.scrollback = new Scrollback(machine);
    // POST writes a checkpoint after the option ROMs, before it prints again.
    machine.watchPorts((port) => {
      if (this.beforeRom && machine.isInRom && CHECKPOINT_PORTS.includes(port)) this.endRom(this.beforeRom);
    });
    const { onStage } = machine.post;
    machine.post.onStage = (stage) => {
      if (stage === 'booting' || stage === 'postDone') this.noteFirmware();
      onStage(stage);
    };
  }

  cardCycle({ space }: CardCycle): void {
    const { machine } = this;
    if (machine.isInRom) return;
    if (machine.post.hasEnded) this.beforeCard ??= new Set(this.shown());
    if (this.beforeRom || space !== 'memory' || machine.post.hasEnded) return;
    this.noteFirmware();
    this.beforeRom = this.shown();
  }

  reset(): void {
    this.beforeRom = this.beforeCard = undefined;
    this.ofRoms = [];
  }

  lines(): ScreenLines {
    const { post, vga } = this.machine;
    if (this.beforeRom) return { ofRoms: this.linesAfter(this.beforeRom), ofGuest: [], hasScrolled: false };
    if (!post.hasEnded || post.stage === 'nothingToBoot') this.noteFirmware();
    const shown = this.shown();
    const ofGuest = shown.filter((line) => !this.ofFirmware.has(line) && !this.ofRoms.includes(line));
    const screen = vga.textScreen();
    const isFull = screen !== undefined && (screen.cursor?.row ?? 0) === screen.lines.length - 1;
    const hasScrolled = isFull && ofGuest.length === shown.length;
    const { ofRoms, beforeCard } = this;
    if (!beforeCard) return { ofRoms, ofGuest, hasScrolled };
    const firstNew = ofGuest.findIndex((line) => !beforeCard.has(line));
    return { ofRoms, ofGuest, hasScrolled, linesBeforeCard: firstNew < 0 ? ofGuest.length : firstNew };
  }

  private endRom(before: readonly string[]): void {
    this.ofRoms = [...new Set([...this.ofRoms, ...this.linesAfter(before)])];
    this.beforeRom = undefined;
  }

  private linesAfter(before: readonly string[]): string[] {
    return this.shown().filter((line) => !before.includes(line));
  }

  private noteFirmware(): void {
    for (const line of this.shown()) if (!this.ofRoms.includes(line)) this.ofFirmware.add(line);
  }

  private shown(): string[] {
    return this.scrollback.lines().filter((line) => line !== '');
  }
}
