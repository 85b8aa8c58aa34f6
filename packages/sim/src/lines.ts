/** One open-collector driver on a shared line. */
export interface Line {
  readonly active: boolean;
  set(active: boolean): void;
}

export class LineDriver implements Line {
  active: boolean = false;
  /** How often it has let go, which tells a line held throughout from one raised again. */
  releases: number = 0;

  constructor(
    readonly slot: number,
    private readonly changed: (driver: LineDriver) => void,
  ) {}

  set(active: boolean): void {
    // A card in plain JavaScript may pass any truthy value.
    const level = Boolean(active);
    if (level === this.active) return;
    this.active = level;
    if (!level) this.releases++;
    this.changed(this);
  }
}

/** An open-collector line, such as an IRQ or -CHCK: it is active while any driver is. */
export class SharedLine<Name extends string = string> {
  readonly drivers: LineDriver[] = [];
  private activeDrivers: number = 0;

  constructor(
    readonly name: Name,
    private readonly output: (active: boolean) => void,
    /** Is told of each driver's change, before the output. */
    private readonly probe?: (name: Name, active: boolean, slot: number) => void,
  ) {}

  get active(): boolean {
    return this.activeDrivers > 0;
  }

  addDriver(slot: number, onDrive?: () => void): LineDriver {
    const driver = new LineDriver(slot, ({ active }) => {
      this.activeDrivers += active ? 1 : -1;
      this.probe?.(this.name, active, slot);
      if (active) onDrive?.();
      if (this.activeDrivers === (active ? 1 : 0)) this.output(active);
    });
    this.drivers.push(driver);
    return driver;
  }
}
