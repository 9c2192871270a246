/** A reporter that keeps a run's tables, as lists of records by name, and drops the rest of its output. */
export function tableCollector() {
  const tables = {};
  const reporter = {
    takeWish: () => 'none',
    save: async () => undefined,
    progress: () => undefined,
    piece: async () => undefined,
    frameDone: (step, time_s, frame) => {
      for (const { name, columns, rows } of frame) {
        const recordOf = (row) => Object.fromEntries(columns.map((column, index) => [column, row[index]]));
        (tables[name] ??= []).push(...rows.map((row) => ({ step, time_s, ...recordOf(row) })));
      }
    },
  };
  return { tables, reporter };
}
