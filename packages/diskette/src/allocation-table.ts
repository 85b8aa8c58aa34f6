import { FIRST_CLUSTER, type VolumeLayout, viewOf } from './boot-sector.ts';
import { damaged } from './formats.ts';

const FREE = 0;
const FIRST_END_MARK = 0xff8;
const END_MARK = 0xfff;

/** The file allocation table: 12 bits for each cluster, which name the next one. It reads the first copy and writes all. */
export class AllocationTable {
  private readonly view: DataView;
  private readonly layout: VolumeLayout;

  constructor(image: Uint8Array, layout: VolumeLayout) {
    this.view = viewOf(image);
    this.layout = layout;
  }

  initialise(media: number): void {
    this.set(0, 0xf00 | media);
    this.set(1, END_MARK);
  }

  /** The clusters of the file called `name`, in order. An empty file starts at 0 and has none. */
  chain(first: number, name: string): number[] {
    if (first === FREE) return [];
    const clusters = new Set<number>();
    for (let cluster = first; clusters.size === 0 || cluster < FIRST_END_MARK; cluster = this.get(cluster)) {
      if (cluster < FIRST_CLUSTER || cluster >= FIRST_CLUSTER + this.layout.clusterCount) {
        throw damaged(`${name} leads to cluster ${cluster}, which does not exist`);
      }
      if (clusters.has(cluster)) {
        throw damaged(`the chain of ${name} loops at cluster ${cluster}`);
      }
      clusters.add(cluster);
    }
    return [...clusters];
  }

  freeClusters(): number[] {
    const all = Array.from({ length: this.layout.clusterCount }, (_, index) => FIRST_CLUSTER + index);
    return all.filter((cluster) => this.get(cluster) === FREE);
  }

  link(clusters: readonly number[]): void {
    for (const [index, cluster] of clusters.entries()) this.set(cluster, clusters[index + 1] ?? END_MARK);
  }

  release(clusters: readonly number[]): void {
    for (const cluster of clusters) this.set(cluster, FREE);
  }

  private get(cluster: number): number {
    const pair = this.view.getUint16(this.layout.fatOffsets[0] + ((cluster * 3) >> 1), true);
    return cluster & 1 ? pair >> 4 : pair & 0xfff;
  }

  private set(cluster: number, next: number): void {
    for (const fatOffset of this.layout.fatOffsets) {
      const offset = fatOffset + ((cluster * 3) >> 1);
      const pair = this.view.getUint16(offset, true);
      this.view.setUint16(offset, cluster & 1 ? (pair & 0x000f) | (next << 4) : (pair & 0xf000) | next, true);
    }
  }
}
