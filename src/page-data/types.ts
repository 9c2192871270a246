// What the page is sent. Arrays are base64 of little-endian float32, or of uint32 for triangles, lines and ids.
import type { SceneData } from '../models/plot.js';

export interface RunData extends SceneData {
  name: string;
  description: string;
  frameTimes: number[];
  /** The newest rows of layers.csv, by column. */
  layers: Record<string, (number | null)[]>;
  /** Columns of series.csv and rheology.csv, thinned. */
  series: Record<string, (number | null)[]>;
  events: { time: string; level: string; msg: string }[];
}

export interface SliceChoice {
  normal: number;
  field: 'velocity' | 'pressure';
}

export interface FrameData {
  time: number;
  /** Every `stride`th cell, by id. */
  cells: { points: string; triangles: string; lines: string; ids: string; stride: number };
  wallPoints: string;
  /** The speed in µm/s, or the pressure in Pa, on the middle plane across `normal`, at `position` in µm. The next axis after it runs fastest. */
  slice?: { normal: number; position: number; width: number; height: number; values: string };
}
