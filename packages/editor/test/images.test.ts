import { beforeEach, describe, expect, it } from 'vitest';
import { MediaCopies } from '../src/machine/media.ts';
import { isImage } from '../src/serving/protocol.ts';
import { addImage, applyWrite, changedImages, imageNamed, images } from '../src/workspace/images.ts';

beforeEach(() => {
  images.value = new Map();
});

describe('an image', () => {
  it('is found by its exact name first, and then in any case and folder', () => {
    for (const name of ['Boot.img', 'BOOT.IMG', 'disk.img']) addImage(name, new Uint8Array(1));
    const found = ['BOOT.IMG', 'boot.img', 'disks\\DISK.Img', 'disk2.img'].map((name) => imageNamed(name)?.name);
    expect(found).toEqual(['BOOT.IMG', 'Boot.img', 'disk.img', undefined]);
  });

  it('is told from a text by its ending in any case', () => {
    expect([isImage('A.IMG', 1), isImage('A.ADF', 368640), isImage('A.JSON', 368640)]).toEqual([true, false, false]);
  });

  it('that was replaced under a running machine is listed again when the guest writes to it', () => {
    addImage('disk.img', Uint8Array.of(1, 1));
    const mounted = imageNamed('disk.img')!;
    addImage('disk.img', Uint8Array.of(2, 2));
    for (const offset of [0, 1]) applyWrite(mounted, { imageId: mounted.id, offset, bytes: Uint8Array.of(9) });
    expect(changedImages.value.map(({ name, bytes }) => [name, ...bytes])).toEqual([['2/disk.img', 9, 9]]);
    expect([...imageNamed('disk.img')!.bytes]).toEqual([2, 2]);
  });

  it('keeps its newest writes when it is put back before the page has heard of them', () => {
    const media = new MediaCopies();
    const fromPage = () => ({ id: 1, name: 'boot.img', bytes: new Uint8Array(368640) });
    media.diskette(fromPage()).writeSector(0, 0, 2, Uint8Array.of(7));
    media.diskette(fromPage()).writeSector(0, 0, 3, Uint8Array.of(8));
    const page = fromPage();
    for (const write of media.takeWrites()) applyWrite(page, write);
    expect([page.bytes[512], page.bytes[1024], media.takeWrites()]).toEqual([7, 8, []]);
  });
});
