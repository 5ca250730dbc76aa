/** The tests shorten every wait with this. It is not for users. */
const second = 1000 * (Number(process.env.TEXTSWEEP_TEST_TIME_SCALE) || 1);

/** In milliseconds. */
export const TIMING = {
  /** How often runs and workers say that they are there. */
  beat: second,
  /** How often a run looks for what Redis has lost, and workers renew their locks and look for dead workers' tasks. */
  check: 5 * second,
  /** A task goes to another worker when its own has been silent for this long. */
  lock: 30 * second,
  /** How long a run goes on without Redis, or without a worker. */
  timeout: 60 * second,
  connecting: 10_000,
  /** For cleaning up. Whatever is left expires. */
  leaving: 3000,
  /** Of a key that nobody renews: a killed run has this long to be started again. */
  keyLife: 24 * 3600 * 1000,
};
