// What the coordinator and a node say to each other. Each side validates all that it receives.
import { z } from 'zod';
import { bytesSchema } from '../comm/wire.js';
import { DURATION_BOUNDS, PHASES } from '../metrics/phases.js';

/** Room for the largest scenario, and for an output piece of one very large plane. */
export const CONTROL_PAYLOAD_BYTES = 256 * 1024 * 1024;

const count = z.int().nonnegative();
const indices = z.tuple([count, count, count]);
/** These become the names of files and of XML attributes. */
const name = z.string().regex(/^[A-Za-z][\w-]{0,63}$/);
/** Unlike z.number, this lets a diagnostic be NaN or infinite. */
const anyNumber = z.custom<number>((value) => typeof value === 'number');
const socketUrl = z.string().regex(/^wss?:\/\/[\w.:[\]-]{1,260}$/);

const progressSchema = z.object({
  step: count,
  time: z.number(),
  timeStep: z.number(),
  phases: z.record(
    z.enum(PHASES),
    z.object({ seconds: z.number(), points: z.number(), buckets: z.array(count).length(DURATION_BOUNDS.length + 1) }),
  ),
  /** To other nodes, while stepping. */
  sent: z.object({ bytes: z.number(), messages: z.number() }),
  peakMemory: z.number(),
});

/** Only rank 0 knows the hash. */
const outcomeSchema = z.object({ isComplete: z.boolean(), stateHash: z.string().nullish() });

const arraySchema = z.object({
  name,
  components: z.int().min(1).max(9),
  type: z.enum(['Float64', 'Int32']),
  bytes: bytesSchema,
});

const pieceSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('grid'),
    series: name,
    low: indices,
    high: indices,
    spacing: z.number(),
    arrays: z.array(arraySchema),
  }),
  z.object({
    kind: z.literal('surface'),
    series: name,
    points: bytesSchema,
    triangles: bytesSchema,
    arrays: z.array(arraySchema),
  }),
]);

const tableSchema = z.object({
  name,
  columns: z.array(z.string()),
  rows: z.array(z.array(z.union([anyNumber, z.string()]))),
});

const helloSchema = z.object({
  type: z.literal('hello'),
  build: z.string().max(100),
  fingerprint: z.string().max(100),
  host: z.string().max(255),
  pid: count,
  threads: z.int().min(1).max(1024),
  cores: z.int().min(1),
});

export const nodeMessageSchema = z.discriminatedUnion('type', [
  helloSchema,
  /** The node has a team, which other nodes reach at this address. */
  z.object({ type: z.literal('ready'), url: socketUrl }),
  z.object({ type: z.literal('progress'), progress: progressSchema }),
  z.object({ type: z.literal('piece'), step: count, piece: pieceSchema }),
  z.object({ type: z.literal('frame'), step: count, time: z.number(), tables: z.array(tableSchema) }),
  z.object({ type: z.literal('finished'), outcome: outcomeSchema }),
  z.object({ type: z.literal('failed'), message: z.string(), isLink: z.boolean() }),
  z.object({ type: z.literal('interrupted') }),
]);

const assignmentSchema = z.object({
  type: z.literal('assignment'),
  mesh: z.object({ id: z.string().regex(/^\w{1,64}$/), rank: count, urls: z.array(socketUrl), spins: z.boolean() }),
  boundaries: z.array(count),
  /** The scenario as JSON, with every default filled in. */
  scenario: z.string(),
  lastStep: count.nullish(),
});

export const coordinatorMessageSchema = z.discriminatedUnion('type', [
  assignmentSchema,
  z.object({ type: z.literal('written') }),
  z.object({ type: z.literal('stop') }),
  z.object({ type: z.literal('dismissed'), exitStatus: z.int().min(0).max(255), message: z.string() }),
]);

export type Progress = z.infer<typeof progressSchema>;
export type Outcome = z.infer<typeof outcomeSchema>;
export type PackedArray = z.infer<typeof arraySchema>;
export type PackedPiece = z.infer<typeof pieceSchema>;
export type PackedTable = z.infer<typeof tableSchema>;
export type Hello = z.infer<typeof helloSchema>;
export type Assignment = z.infer<typeof assignmentSchema>;
export type NodeMessage = z.infer<typeof nodeMessageSchema>;
export type CoordinatorMessage = z.infer<typeof coordinatorMessageSchema>;
