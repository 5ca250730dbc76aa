/** Calls `make` when its result is first wanted, and never again. */
export function lazy<T>(make: () => T): () => T {
  let made: [T] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}
