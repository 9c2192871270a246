// What the page is sent. Arrays are base64 of little-endian float32, or of uint32 for triangles and ids.

export interface RunData {
  name: string;
  description: string;
  /** µm */
  size: number[];
  spacing: number;
  cut: number;
  walled: boolean[];
  /** The preset, or else the name, of each cell's type, by id. */
  cellKinds: string[];
  frameTimes: number[];
  /** The newest rows of layers.csv, by column. */
  layers: Record<string, (number | null)[]>;
  /** Columns of series.csv and rheology.csv, thinned. */
  series: Record<string, (number | null)[]>;
  events: { time: string; level: string; msg: string }[];
}

export interface FrameData {
  time: number;
  /** Every `stride`th cell, by id. */
  cells: { points: string; triangles: string; ids: string; stride: number };
  wallPoints: string;
  /** The speed in µm/s on the middle plane across `normal`, at `position` in µm. The next axis after it runs fastest. */
  slice?: { normal: number; position: number; width: number; height: number; speeds: string };
}
