import { attempted, messageOf } from '@mca-kit/sim';
import { fromStored, toStored } from './stored.ts';
import type { Workspace } from './workspace.ts';

const KEY_PREFIX = 'mca-kit.workspace.';

export interface ShelvedWorkspace {
  readonly id: string;
  readonly changedAt: number;
  /** Absent when the record cannot be read. Such a record is never overwritten. */
  readonly workspace?: Workspace;
  readonly fault?: string;
}

/** Where a workspace ended up: for good, for as long as this tab lives, or not at all. */
export type Safety = 'kept' | 'this-tab' | 'nowhere';

/** Merely naming `localStorage` throws in a browser that has it turned off. */
export type StorageSource = () => Storage;

/**
 * The workspaces that this browser keeps, one record to each. Nothing is ever removed to make room: when the lasting
 * storage is full, a record goes to the tab's own, which has a separate quota and survives a reload.
 */
export class Shelf {
  private readonly lasting: StorageSource;
  private readonly perTab: StorageSource;
  /** What each record said when this tab last read or wrote it. */
  private readonly seen: Map<string, string | null> = new Map();

  constructor(lasting: StorageSource, perTab: StorageSource) {
    this.lasting = lasting;
    this.perTab = perTab;
  }

  /** Newest first. */
  list(): ShelvedWorkspace[] {
    const keys = [this.lasting, this.perTab].flatMap((source) => tryStorage(source, keysOf) ?? []);
    return [...new Set(keys)]
      .filter((key) => key.startsWith(KEY_PREFIX))
      .map((key) => this.read(key.slice(KEY_PREFIX.length)))
      .sort((a, b) => b.changedAt - a.changedAt);
  }

  /** Notes the record as it stands, so that `wasChangedElsewhere` can tell. */
  claim(id: string): void {
    this.seen.set(id, getItem(this.lasting, id));
  }

  wasChangedElsewhere(id: string): boolean {
    return getItem(this.lasting, id) !== (this.seen.get(id) ?? null);
  }

  /** The lasting storage had no room for it, so it goes when this tab closes. */
  isOnlyInTab(id: string): boolean {
    return getItem(this.perTab, id) !== null;
  }

  put(id: string, workspace: Workspace): Safety {
    const record = JSON.stringify({ changedAt: Date.now(), workspace: toStored(workspace) });
    if (setItem(this.lasting, id, record)) {
      this.seen.set(id, record);
      removeItem(this.perTab, id);
      return 'kept';
    }
    return setItem(this.perTab, id, record) ? 'this-tab' : 'nowhere';
  }

  remove(id: string): void {
    for (const source of [this.lasting, this.perTab]) removeItem(source, id);
    this.seen.delete(id);
  }

  private read(id: string): ShelvedWorkspace {
    try {
      const record = JSON.parse(getItem(this.perTab, id) ?? getItem(this.lasting, id) ?? '');
      return { id, changedAt: Number(record.changedAt) || 0, workspace: fromStored(record.workspace) };
    } catch (error) {
      return { id, changedAt: 0, fault: error instanceof SyntaxError ? 'it is damaged' : messageOf(error) };
    }
  }
}

/** Undefined if the storage is full or turned off. */
export function tryStorage<T>(source: StorageSource, use: (storage: Storage) => T): T | undefined {
  return attempted(() => use(source()));
}

function keysOf(storage: Storage): string[] {
  return Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? '');
}

function getItem(source: StorageSource, id: string): string | null {
  return tryStorage(source, (storage) => storage.getItem(KEY_PREFIX + id)) ?? null;
}

function setItem(source: StorageSource, id: string, record: string): boolean {
  const stored = tryStorage(source, (storage) => {
    storage.setItem(KEY_PREFIX + id, record);
    return true;
  });
  return stored ?? false;
}

function removeItem(source: StorageSource, id: string): void {
  tryStorage(source, (storage) => storage.removeItem(KEY_PREFIX + id));
}
