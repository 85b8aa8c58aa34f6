// What a saved state holds of a PS/2's system board. The parts that move ports and memory about are restored first.
import { DISKETTE_CONTROLLER_STATE, PARALLEL_PORT_STATE, UART_STATE, VGA_STATE } from '@mca-kit/chips';
import { CARDS_STATE, CHANNEL_STATE, POS_BASE, POS2 } from '@mca-kit/mca-bus';
import { PC_BOARD_STATE } from '@mca-kit/pc';
import { type Codec, Layout } from '@mca-kit/sim';
import type { MemoryController } from '../logic/memory-controller.ts';
import { Model65MemoryController } from '../logic/memory-controller-65.ts';
import type { PlanarPos } from '../wiring/planar-pos.ts';
import type { SystemBoard } from '../wiring/system-board.ts';

const MODEL_80_MEMORY = new Layout<MemoryController>({
  values: 'encoding splitAddress control',
  unsaved: 'board installedMb ports megabyteOff',
});
const MODEL_65_MEMORY = new Layout<MemoryController>({ values: 'enable blockEnables control', unsaved: 'cardsMb' });

function layoutOf(controller: MemoryController): Layout<MemoryController> {
  return controller instanceof Model65MemoryController ? MODEL_65_MEMORY : MODEL_80_MEMORY;
}

function socketOf<Chip>(chip: Codec<Chip>): Layout<unknown> {
  return new Layout({ values: 'requesting', parts: { chip }, unsaved: 'channel place detach lines' });
}

const PLANAR_POS = new Layout<PlanarPos>({
  values: 'io',
  parts: {
    'sockets=parts': new Layout({
      parts: {
        diskette: socketOf(DISKETTE_CONTROLLER_STATE),
        serial: socketOf(UART_STATE),
        parallel: socketOf(PARALLEL_PORT_STATE),
      },
      unsaved: 'id memory',
    }),
  },
  after: (pos) => pos.writePos(POS2, pos.readPos(POS2)),
});

export const SYSTEM_BOARD_STATE = PC_BOARD_STATE.extendedBy<SystemBoard>({
  parts: {
    slots: {
      of: (board, saving) => CARDS_STATE.of(board.channel, saving),
      into: (board, saved, restoring) => CARDS_STATE.into(board.channel, saved, restoring),
    },
    memoryController: {
      of: ({ memoryController }, saving) => layoutOf(memoryController).save(memoryController, saving),
      into(board, saved, restoring) {
        layoutOf(board.memoryController).restore(saved, board.memoryController, restoring);
        board['applyMemorySettings']();
      },
    },
    planarPos: PLANAR_POS,
    vga: {
      of: ({ vga }, saving) => VGA_STATE.save(vga, saving),
      into({ vga, channel }, saved, restoring) {
        VGA_STATE.restore(saved, vga, restoring);
        // This write puts its ports where its registers say.
        channel['setup'].targets.video?.write(POS_BASE + POS2, Number(vga.awake));
      },
    },
    timers: new Layout({
      values: 'irqLatch',
      parts: { watchdog: new Layout({ values: 'enabled timedOut inhibit count latched' }) },
      unsaved: 'timer',
    }),
    cmosExtension: new Layout({ values: 'bytes low high' }),
    portA: new Layout({ values: 'latch', alarms: 'hotReset', unsaved: 'pins' }),
    softwareWatch: new Layout({
      values: 'awaitsRtcData slotInSetup isBoardInSetup',
      alarms: 'setupIdle',
      unsaved: 'board',
    }),
    channel: CHANNEL_STATE,
  },
  unsaved: 'serial parallel',
});
