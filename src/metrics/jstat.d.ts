// The package ships no types.
declare module 'jstat' {
  const jStat: {
    readonly studentt: { cdf(x: number, degrees: number): number; inv(p: number, degrees: number): number };
    readonly chisquare: { cdf(x: number, degrees: number): number };
    readonly normal: {
      pdf(x: number, mean: number, deviation: number): number;
      cdf(x: number, mean: number, deviation: number): number;
    };
    /** The regularised incomplete beta function. */
    ibeta(x: number, a: number, b: number): number;
  };
  export default jStat;
}
