import { formatCount } from '../../support/wording.js';
import { type TimeLeft, timeLeftEstimator, type Work } from './time-left.js';

interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

interface ProgressDisplay {
  update(progress: Work): void;
  /** Leaves the terminal's line empty for what follows. */
  clear(): void;
}

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
/** In a log, a line this often; then less often, so that a long run's log stays short. */
const FIRST_LINE_MS = 2000;
const ERASE_LINE = '\r\u001b[K';

/** Work that ends sooner than this shows no progress. */
const QUIET_MS = { terminal: 700, log: 10_000 };

export function formatDuration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  if (whole < 60) return `${whole} s`;
  if (whole < 600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function describeProgress(
  { done, cached = 0, total, unit = 'fits', isEstimate }: Work,
  time: TimeLeft | undefined,
): string {
  const left = time ? `, ${time.isLowerBound ? 'at least' : 'about'} ${formatDuration(time.seconds)} left` : '';
  if (isEstimate) {
    const about = Number.isFinite(total) ? ` of about ${formatCount(Number(total.toPrecision(2)))}` : '';
    return `${formatCount(done)}${about} ${unit}${about && left}`;
  }
  return `${formatCount(done)}/${formatCount(total)} ${unit}${cached > 0 ? ` (${formatCount(cached)} cached)` : ''}${left}`;
}

/** A bar that redraws itself on a terminal, and plain lines anywhere else. */
export function progressDisplay(
  stream: Stream,
  now: () => number = () => performance.now(),
  startsQuiet = false,
): ProgressDisplay {
  const isTerminal = Boolean(stream.isTTY) && process.env.TERM !== 'dumb';
  const quietUntil = startsQuiet ? now() + QUIET_MS[isTerminal ? 'terminal' : 'log'] : -Infinity;
  let start: number | undefined;
  let due = 0;
  let unit: string | undefined;
  let estimate = timeLeftEstimator();
  return {
    update(given) {
      const progress = given.isEstimate && given.done >= given.total ? { ...given, total: Infinity } : given;
      if (progress.unit !== unit) [unit, start, due, estimate] = [progress.unit, undefined, 0, timeLeftEstimator()];
      start ??= now();
      const elapsed = now() - start;
      const timeLeft = estimate(progress, elapsed / 1000);
      if (start + elapsed < quietUntil) return;
      if (elapsed < due && progress.done < progress.total) return;
      const text = describeProgress(progress, timeLeft);
      if (isTerminal) {
        const filled = Math.floor((BAR_WIDTH * progress.done) / progress.total);
        const line = `[${'#'.repeat(filled)}${'-'.repeat(BAR_WIDTH - filled)}] ${text}`;
        stream.write(ERASE_LINE + line.slice(0, (stream.columns || 80) - 1));
        due = elapsed + REDRAW_MS;
      } else if (due !== Infinity) {
        stream.write(`${text}\n`);
        due = progress.done < progress.total ? elapsed + Math.max(FIRST_LINE_MS, elapsed / 5) : Infinity;
      }
    },
    clear() {
      if (isTerminal && start !== undefined && due > 0) stream.write(ERASE_LINE);
    },
  };
}
