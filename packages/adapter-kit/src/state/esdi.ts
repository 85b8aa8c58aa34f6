// What a saved state holds of the ESDI card. Of its disk it holds only the sectors that the guest wrote.
import { anotherSystem, Layout, restoreImage, StateError, saveImage } from '@mca-kit/sim';
import { runCommand, type Transfer } from '../cards/esdi/commands.ts';
import type { EsdiController } from '../cards/esdi/controller.ts';

const OTHER_DISK =
  'the fixed disk has changed since the state was saved, and the guest, which remembers what was on it, would damage it; ' +
  'give the image that it had then, and bring new files in on a diskette';

/** A drive takes it from the partition table, which the guest may have changed in the image since. */
const GEOMETRY = new Layout({
  values: 'cylinders heads sectorsPerTrack',
  unsaved: 'bytes blocks modified written onWrite',
});

export const ESDI_STATE = new Layout<EsdiController>({
  values:
    'phase device command statusBlock statusWordsRead lastStatusBlock interruptStatus interruptLatched interruptOn',
  parts: {
    data: new Layout({
      values: 'atByte wordsLeftInBurst burstStartNs enabled',
      unsaved: 'card dma pacing transfer',
    }),
    buffer: new Layout({ values: 'bytes', unsaved: 'modified' }),
    disk: {
      of: (controller) => controller['disk'] && saveImage(controller['disk'].written),
      into(controller, saved) {
        const disk = controller['disk'];
        if (!saved !== !disk) throw anotherSystem(saved ? 'a fixed disk' : 'no fixed disk', disk ? 'one' : 'none');
        if (!disk) return;
        const outcome = restoreImage(saved, disk.written);
        if (outcome === 'other') throw new StateError(OTHER_DISK);
        disk.modified ||= outcome === 'updated';
      },
    },
    geometry: {
      of: (controller, saving) => controller['disk'] && GEOMETRY.save(controller['disk'], saving),
      into: (controller, saved, restoring) => saved && GEOMETRY.restore(saved, controller['disk'], restoring),
    },
    isTransferring: {
      of: (controller) => controller['data'].isActive,
      into(controller, isTransferring) {
        if (!isTransferring) return;
        const context = { disk: controller['disk'], buffer: controller['buffer'], id: 0, pos: [], lastStatusBlock: [] };
        controller['data']['transfer'] = runCommand(controller['command'], context) as Transfer;
      },
    },
  },
  unsaved: 'card irq thinking',
});
