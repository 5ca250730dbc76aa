/** Of rows that lie end to end, where row i runs from bounds[i] to bounds[i + 1]. */
export function longestRow(bounds: Int32Array | Uint32Array): number {
  let longest = 0;
  for (let row = 1; row < bounds.length; row++) longest = Math.max(longest, bounds[row] - bounds[row - 1]);
  return longest;
}
