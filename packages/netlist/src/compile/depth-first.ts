/**
 * Everything that the roots lead to, each after all that it leads to. `onCircle` gets the members of each circle
 * that the search closes. It keeps its own stack, since a chain of logic can be longer than the call stack.
 */
export function depthFirst<T>(
  roots: Iterable<T>,
  leadsTo: (item: T) => Iterable<T>,
  onCircle: (members: T[]) => void = () => {},
): T[] {
  const finished = new Set<T>();
  const open = new Set<T>();
  const path: T[] = [];
  const rest: Iterator<T>[] = [roots[Symbol.iterator]()];
  while (rest.length > 0) {
    const { done, value } = rest[rest.length - 1].next();
    if (done) {
      rest.pop();
      for (const item of path.splice(-1)) {
        open.delete(item);
        finished.add(item);
      }
    } else if (open.has(value)) {
      onCircle(path.slice(path.lastIndexOf(value)));
    } else if (!finished.has(value)) {
      open.add(value);
      path.push(value);
      rest.push(leadsTo(value)[Symbol.iterator]());
    }
  }
  return [...finished];
}
