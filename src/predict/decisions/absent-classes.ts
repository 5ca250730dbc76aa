/** The margin of a class that had no training rows. */
export const NEVER = -1e30;

/** Whether a margin, or a lead between two, tells of a class with no training rows, and nothing of its row. */
export const marksAbsence = (margin: number): boolean => Math.abs(margin) > 1e20;
