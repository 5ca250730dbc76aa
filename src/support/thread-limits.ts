/** By default each thread reserves hundreds of MB for compiled code, and Node aborts if `ulimit -v` refuses that. */
export const THREAD_LIMITS = { codeRangeSizeMb: 64 };
