import { RunError } from '../../support/errors.js';
import { type Presence, VERSION } from './protocol.js';
import { TIMING } from './timing.js';

const TIMEOUT_BEATS = Math.round(TIMING.timeout / TIMING.beat);
/** Beats of silence before a note: at the start, and once a worker has been heard, as a busy one can be late. */
const QUIET_BEATS = { atFirst: 3, later: 15 };

/** Notices that a run has no Redis or no worker. It counts beats, so time that this process spends busy is left out. */
export class Watchdog {
  private beatsWithoutRedis = 0;
  private beatsWithoutWorker = 0;
  private quietBeats = QUIET_BEATS.atFirst;
  private readonly otherVersions = new Set<string>();

  constructor(
    private readonly server: string,
    private readonly note: (message: string) => void,
  ) {}

  hear({ role, version }: Presence): void {
    // A run hears its own announcements too.
    this.beatsWithoutRedis = 0;
    if (role !== 'worker') return;
    if (version === VERSION) {
      if (this.beatsWithoutWorker >= this.quietBeats) this.note('A worker has joined.');
      this.beatsWithoutWorker = 0;
      this.quietBeats = QUIET_BEATS.later;
    } else if (!this.otherVersions.has(version)) {
      this.otherVersions.add(version);
      this.note(`A worker is refused: its numerics are version ${version}, and this run's are ${VERSION}.`);
    }
  }

  /** Call once a beat while tasks wait. Throws when the time is up. */
  beat(): void {
    const waited = `${Math.round(TIMING.timeout / 1000)} s`;
    const resume = 'The same command goes on from the fits that are finished.';
    if (++this.beatsWithoutRedis > TIMEOUT_BEATS)
      throw new RunError(`Redis at ${this.server} has not answered for ${waited}. ${resume}`);
    if (this.beatsWithoutRedis > 2) return;
    if (++this.beatsWithoutWorker === this.quietBeats) this.note(`${this.describeLack()} Waiting up to ${waited}.`);
    if (this.beatsWithoutWorker > TIMEOUT_BEATS)
      throw new RunError(`Gave up after ${waited}. ${this.describeLack()} ${resume}`);
  }

  private describeLack(): string {
    return this.otherVersions.size > 0
      ? `Redis at ${this.server} has only workers with other numerics. Install the same textsweep on every machine.`
      : `Redis at ${this.server} has no worker. Start one with: textsweep worker --redis <the same URL>.`;
  }
}
