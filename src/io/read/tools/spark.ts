// What Spark, Hadoop and Hive write: a table in numbered parts, perhaps in folders named column=value.

export const isMarker = (path: string): boolean =>
  /(^|\/)_(SUCCESS|(common_)?metadata|(committed|started)_\w+)$|(^|\/)_(temporary|spark_metadata|delta_log)\/|\.crc$/.test(
    path,
  );

export const isPart = (path: string): boolean => /(^|\/)(part-([mr]-)?\d{4,}[^/]*|\d{6}_\d+(\.gz)?)$/.test(path);

/** The column that all these folders give values of, if they do. */
export function partitionColumn(folders: readonly string[]): string | undefined {
  const columns = new Set(folders.map((folder) => /^([^={}*]+)=/.exec(folder)?.[1]));
  return columns.size === 1 ? [...columns][0] : undefined;
}

export function partitionValue(written: string): string {
  if (written === '__HIVE_DEFAULT_PARTITION__') return '';
  try {
    return decodeURIComponent(written);
  } catch {
    return written;
  }
}
