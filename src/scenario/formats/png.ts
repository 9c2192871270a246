// A PNG image of any colour type and depth, as brightness and opacity.
import { createRequire } from 'node:module';
import { inflateSync } from 'node:zlib';
import type * as pngjs from 'pngjs';
import { messageOf } from '../../errors.js';
import { FormatError } from './numbers.js';

/** Rows run upwards. Both arrays are shares of the greatest value in the image. */
export interface Picture {
  width: number;
  height: number;
  brightness: Float32Array;
  opacity: Float32Array;
}

const SIGNATURE = '89504e470d0a1a0a';
const OTHER_FORMATS = { ffd8ff: 'JPEG', '49492a': 'TIFF', '4d4d00': 'TIFF', '474946': 'GIF', '424d': 'BMP' };
const MOST_PIXELS = 4096 * 4096;
/** By colour type. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];
/** The first column and row of each pass of an interlaced image, and its steps along them. */
const PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

function damaged(cause: string): FormatError {
  return new FormatError(`the PNG image is damaged (${cause}). Save it again`);
}

/** The decoder takes the sizes in a file on trust, so they are checked first. Returns the file up to its last chunk. */
function checked(bytes: Buffer): Buffer {
  const chunks: { name: string; content: Buffer }[] = [];
  let end = 8;
  while (chunks.at(-1)?.name !== 'IEND') {
    const start = end;
    end += 12 + (start + 4 <= bytes.length ? bytes.readUInt32BE(start) : 0);
    if (end > bytes.length) {
      throw damaged('it ends early');
    }
    chunks.push({ name: bytes.toString('latin1', start + 4, start + 8), content: bytes.subarray(start + 8, end - 4) });
  }
  const header = chunks[0].content;
  if (chunks.findLastIndex(({ name }) => name === 'IHDR') !== 0 || header.length !== 13) {
    throw damaged('it must begin with its one header');
  }
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  if (width * height > MOST_PIXELS || width * height === 0) {
    throw new FormatError(
      `the image has ${width} × ${height} pixels, and may have from 1 to as many as 4096 × 4096. Crop it or scale it down`,
    );
  }
  const size = (header[12] ? PASSES : [[0, 0, 1, 1]]).reduce((sum, [column, row, across, down]) => {
    const bits = Math.ceil((width - column) / across) * header[8] * CHANNELS[header[9]];
    return sum + (bits > 0 ? Math.ceil((height - row) / down) * (1 + Math.ceil(bits / 8)) : 0);
  }, 0);
  const packed = Buffer.concat(chunks.filter(({ name }) => name === 'IDAT').map(({ content }) => content));
  if (size === 0 || header[8] > 16 || inflateSync(packed, { maxOutputLength: size + 1 }).length !== size) {
    throw damaged('its pixels do not match its header');
  }
  return bytes.subarray(0, end);
}

function scaled(values: Float32Array): Float32Array {
  const greatest = values.reduce((most, value) => Math.max(most, value), 0) || 1;
  return values.map((value) => value / greatest);
}

export function readPng(bytes: Buffer): Picture {
  const start = bytes.toString('hex', 0, 8);
  if (start !== SIGNATURE) {
    const other = Object.entries(OTHER_FORMATS).find(([magic]) => start.startsWith(magic))?.[1];
    throw new FormatError(other ? `this is a ${other} image. Save it as PNG` : 'this is not a PNG image');
  }
  const { PNG } = createRequire(import.meta.url)('pngjs') as typeof pngjs;
  let image: pngjs.PNG;
  try {
    // Scaling 16 bits to 8 would wipe out a mask of zeros and ones.
    image = PNG.sync.read(checked(bytes), { skipRescale: true });
  } catch (error) {
    throw error instanceof FormatError ? error : damaged(messageOf(error));
  }
  const { width, height, data } = image;
  const brightness = new Float32Array(width * height);
  const opacity = new Float32Array(width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const at = 4 * ((height - 1 - Math.floor(pixel / width)) * width + (pixel % width));
    brightness[pixel] = 0.299 * data[at] + 0.587 * data[at + 1] + 0.114 * data[at + 2];
    opacity[pixel] = data[at + 3];
  }
  return { width, height, brightness: scaled(brightness), opacity: scaled(opacity) };
}
