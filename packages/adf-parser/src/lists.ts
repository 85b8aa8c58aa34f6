/** Shared by all that have nothing to list. */
export const NONE: readonly never[] = [];

/**
 * Adds to a list that nobody else holds yet; use the result in its place. Most lists of a tree or a model have one
 * element at most, and a push onto an empty array would reserve room for 17.
 */
export function appended<T>(list: readonly T[], element: T): readonly T[] {
  if (list.length === 0) return [element];
  (list as T[]).push(element);
  return list;
}
