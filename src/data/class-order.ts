/** By value, numbers as numbers. */
export function classOrder(names: readonly string[]): (one: string, other: string) => number {
  const numberOf = (name: string): number => Number(name.replace(',', '.'));
  const areNumbers = names.every((name) => Number.isFinite(numberOf(name)));
  return (one, other) => (areNumbers && numberOf(one) - numberOf(other)) || (one < other ? -1 : 1);
}
