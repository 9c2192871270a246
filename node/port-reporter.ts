import type { MessagePort } from 'node:worker_threads';
import { asBytes } from '../src/comm/message.js';
import type { NamedArray, Piece, Table } from '../src/models/model.js';
import type {
  Assignment,
  CoordinatorMessage,
  NodeMessage,
  PackedArray,
  PackedPiece,
  Progress,
} from '../src/protocol/messages.js';
import type { Reporter } from './simulation.js';

/** Stepping goes on while this many pieces are still on their way to the disk. */
const PIECES_IN_FLIGHT = 4;

function packArray({ name, components, values }: NamedArray): PackedArray {
  return { name, components, type: values instanceof Int32Array ? 'Int32' : 'Float64', bytes: asBytes(values) };
}

export function packPiece(piece: Piece): PackedPiece {
  const arrays = piece.arrays.map(packArray);
  if (piece.kind === 'grid') {
    return { ...piece, arrays };
  }
  return { ...piece, arrays, points: asBytes(piece.points), triangles: asBytes(piece.triangles) };
}

/** Reports from the team's leader, through the node's main thread, to the coordinator. */
export class PortReporter implements Reporter {
  isStopRequested = false;
  readonly assignment: Promise<Assignment>;
  private inFlight = 0;
  private wake?: () => void;

  constructor(private readonly port: MessagePort) {
    let assign: (assignment: Assignment) => void;
    this.assignment = new Promise((resolve) => (assign = resolve));
    port.on('message', (message: CoordinatorMessage) => {
      if (message.type === 'assignment') {
        assign(message);
      } else if (message.type === 'stop') {
        this.isStopRequested = true;
      } else if (message.type === 'written') {
        this.inFlight--;
        this.wake?.();
      }
    });
  }

  send(message: NodeMessage): void {
    this.port.postMessage(message);
  }

  progress(progress: Progress): void {
    this.send({ type: 'progress', progress });
  }

  async piece(step: number, piece: Piece): Promise<void> {
    while (this.inFlight >= PIECES_IN_FLIGHT) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    this.inFlight++;
    this.send({ type: 'piece', step, piece: packPiece(piece) });
  }

  frameDone(step: number, time: number, tables: Table[]): void {
    this.send({ type: 'frame', step, time, tables });
  }
}
