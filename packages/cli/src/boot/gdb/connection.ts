// The packets of GDB's remote serial protocol, over TCP on the loopback address alone.
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { UsageError } from '../../exit.ts';

export const LOOPBACK = '127.0.0.1';
export const PACKET_BYTES = 0x4000;

const BREAK = '\x03';

/** Takes one GDB at a time. The port is held from the start, so that a busy one is known before anything is written. */
export class GdbListener {
  /** Is called for Ctrl+C in GDB, and when GDB goes away. */
  onBreak: () => void = () => {};
  private socket: Socket | undefined;
  private readonly sockets: Set<Socket> = new Set();
  private readonly packets: string[] = [];
  private lastSent: string = '';
  private isClosed: boolean = false;
  private wake: () => void = () => {};

  private constructor(private readonly server: Server) {
    server.on('connection', (socket) => this.accept(socket));
  }

  static open(port: number): Promise<GdbListener> {
    const server = createServer({ noDelay: true });
    return new Promise((resolve, reject) => {
      server.on('error', ({ code, message }: NodeJS.ErrnoException) => {
        const causes: Record<string, string> = {
          EADDRINUSE: 'another program is using that port',
          EACCES: 'this user may not use that port',
        };
        const cause = causes[code ?? ''] ?? message;
        reject(new UsageError(`cannot listen for GDB on ${LOOPBACK}:${port}: ${cause}; --gdb 0 picks a free one`));
      });
      server.listen(port, LOOPBACK, () => resolve(new GdbListener(server)));
    });
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  /** Undefined once GDB has gone, or after `close`. */
  async receive(): Promise<string | undefined> {
    while (this.packets.length === 0 && !this.isClosed) await new Promise<void>((wake) => (this.wake = wake));
    return this.isClosed ? undefined : this.packets.shift();
  }

  send(data: string): void {
    this.lastSent = `$${data}#${checksumOf(data)}`;
    if (!this.isClosed) this.socket?.write(this.lastSent, 'latin1');
  }

  readonly close = (): void => {
    if (this.isClosed) return;
    this.isClosed = true;
    this.server.close();
    for (const socket of this.sockets) socket.destroySoon();
    this.onBreak();
    this.wake();
  };

  /** A connection counts as GDB from its first good packet, so a check that the port is open takes nothing away. */
  private accept(socket: Socket): void {
    let text = '';
    this.sockets.add(socket);
    socket.setEncoding('latin1').on('error', () => {});
    socket.on('close', () => {
      this.sockets.delete(socket);
      if (socket === this.socket) this.close();
    });
    socket.on('data', (more: string) => {
      text += more;
      // Any web page can send a request to a loopback port. It starts with a word, which GDB never does.
      const isStranger = this.socket ? socket !== this.socket : /^[^-+$\p{Cc}]/u.test(text);
      if (isStranger || text.length > 4 * PACKET_BYTES) socket.destroy();
      else text = this.take(socket, text);
    });
  }

  /** Returns what is left of a packet that is not yet whole. */
  private take(socket: Socket, text: string): string {
    for (let rest = text; ; ) {
      const [token, data, checksum] = /^(?:\$([^#]*)#(..)|[^$])/s.exec(rest) ?? [];
      if (token === undefined) return rest;
      rest = rest.slice(token.length);
      // A `continue` in the same piece of text must start first.
      if (token === BREAK) setImmediate(() => this.onBreak());
      if (token === '-') socket.write(this.lastSent, 'latin1');
      if (data === undefined) continue;
      const isWhole = checksum.toLowerCase() === checksumOf(data);
      socket.write(isWhole ? '+' : '-');
      if (!isWhole) continue;
      this.socket = socket;
      this.packets.push(data);
      this.wake();
    }
  }
}

function checksumOf(data: string): string {
  const sum = Buffer.from(data, 'latin1').reduce((total, byte) => total + byte, 0);
  return (sum & 0xff).toString(16).padStart(2, '0');
}
