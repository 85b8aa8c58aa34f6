/** The 8042's password: while it is locked, the controller compares keys with it and passes nothing on. */

const MAX_CODES = 8;
const FIRST_BREAK_CODE = 0x80;

export class KeyboardPassword {
  locked: boolean = false;
  private codes: number[] = [];
  private recent: number[] = [];

  get installed(): boolean {
    return this.codes.length > 0;
  }

  clear(): void {
    this.codes = [];
  }

  append(code: number): void {
    if (this.codes.length < MAX_CODES) this.codes.push(code);
  }

  lock(): void {
    this.locked = this.installed;
    this.recent = [];
  }

  /** Unlocks once the latest make codes are the password. */
  compare(code: number): void {
    if (code >= FIRST_BREAK_CODE) return;
    this.recent = [...this.recent, code].slice(-this.codes.length);
    this.locked = this.codes.some((wanted, index) => this.recent[index] !== wanted);
  }
}
