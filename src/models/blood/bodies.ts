// The bodies that one node owns, and their passage from owner to owner.
import type { Coupler } from '../../coupling/coupler.js';
import type { PointSet } from '../../coupling/point-set.js';
import { GHOSTS, type Slab } from '../../grid/slab.js';
import { Membrane } from '../../membrane/membrane.js';
import { type Struct, Workspace } from '../../threads/arena.js';
import { REVIEW_INTERVAL } from '../model.js';
import { Body } from './body.js';
import type { Layout } from './layout.js';

/** A point moves at most one plane in a step, a prediction one more, and its stencil reaches further still. */
const REACH_BEYOND_POINTS = REVIEW_INTERVAL + 1 + GHOSTS;

const OWNER_LEAN = 0.1;

export class Bodies {
  /** In the order of their ids. */
  owned: Body[] = [];
  current: PointSet[] = [];
  trial: PointSet[] = [];
  pointCount = 0;
  /** For the kernels: all the bodies, and the same in pairs of one type. */
  readonly list: Struct<'BodyList'>;
  readonly pairs: Struct<'BodyList'>;
  private readonly membranes = new Map<string, Membrane>();
  /** The memory of bodies that have left, by what it can hold. */
  private readonly vacant = new Map<Membrane | number, Body[]>();
  private readonly listTable: Workspace;
  private readonly pairTable: Workspace;
  private reach = 0;

  constructor(
    private readonly slab: Slab,
    readonly layout: Layout,
  ) {
    const { team } = slab;
    layout.meshes.forEach((mesh, name) =>
      this.membranes.set(name, new Membrane(team, mesh, layout.settings.cellTypes[name])),
    );
    this.list = team.arena.struct('BodyList');
    this.pairs = team.arena.struct('BodyList');
    this.listTable = new Workspace(team.arena);
    this.pairTable = new Workspace(team.arena);
  }

  get cells(): Body[] {
    return this.owned.filter(({ id }) => id < this.layout.cellCount);
  }

  get patches(): Body[] {
    return this.owned.filter(({ id }) => id >= this.layout.cellCount);
  }

  /** Creates the bodies that start in this slab. */
  populate(): void {
    const { grid, partition, communicator } = this.slab;
    const ids = Array.from({ length: this.layout.bodyCount }, (_, id) => id);
    const own = ids.filter(
      (id) => partition.ownerOf(Math.floor(this.layout.startOf(id, grid.cut) / grid.spacing)) === communicator.rank,
    );
    this.setOwned(own.map((id) => this.admit(id)));
    this.owned.forEach((body) => body.positions.set(this.layout.pointsOf(body.id)));
  }

  /**
   * A collective. It hands each body to the node that holds its centre, and tells the coupler how far bodies can reach
   * before the next review.
   */
  async settle(coupler: Coupler): Promise<void> {
    const { communicator, partition } = this.slab;
    if (communicator.size === 1) {
      return;
    }
    coupler.bound(this.current);
    const peers = partition.within(communicator.rank, this.reach);
    const owners = this.owned.map((body) => {
      const { centre, low, high } = this.extentOf(body);
      // Cells centred near a boundary, as whole rows of them often start, go to its two sides in turn.
      const lean = Math.round(((body.id % 2) - 0.5) * (high - low) * OWNER_LEAN);
      const owner = partition.ownerOf(centre + lean);
      return peers.includes(owner) ? owner : communicator.rank;
    });
    const overhang = this.owned.reduce((most, body, index) => Math.max(most, this.overhangOf(body, owners[index])), 0);
    await this.migrate(peers, owners);
    this.reach = REACH_BEYOND_POINTS + (await communicator.allReduce([overhang], 'max'))[0];
    coupler.setReach(this.reach);
  }

  private extentOf({ current: { batch } }: Body): { centre: number; low: number; high: number } {
    const [low, high] = [batch.get('lowestPlane'), batch.get('highestPlane')];
    return { centre: Math.floor((low + high) / 2), low, high };
  }

  /** How many planes the body extends beyond the slab of `rank`, in its nearest periodic image. */
  private overhangOf(body: Body, rank: number): number {
    const { partition } = this.slab;
    const [first, last] = [partition.first(rank), partition.end(rank) - 1];
    const { centre, low, high } = this.extentOf(body);
    const periods = partition.isPeriodic ? Math.round((centre - (first + last) / 2) / partition.planes) : 0;
    const shift = periods * partition.planes;
    return Math.max(first - (low - shift), high - shift - last);
  }

  private async migrate(peers: readonly number[], owners: readonly number[]): Promise<void> {
    const { communicator } = this.slab;
    const ownedBy = (rank: number): Body[] => this.owned.filter((_, index) => owners[index] === rank);
    const messages = await communicator.exchange(
      peers.map((peer) => ({
        peer,
        tag: 'bodies',
        parts: ownedBy(peer).flatMap((body) => [Int32Array.of(body.id), ...body.state]),
      })),
      peers.map((peer) => ({ peer, tag: 'bodies' })),
    );
    const kept = ownedBy(communicator.rank);
    peers.flatMap(ownedBy).forEach((body) => this.vacanciesFor(body.id).push(body));
    for (const message of messages) {
      while (message.remaining > 0) {
        const body = this.admit(message.int32(1)[0]);
        body.state.forEach((part) => message.readInto(part));
        kept.push(body);
      }
    }
    this.setOwned(kept);
  }

  private membraneOf(id: number): Membrane | undefined {
    return id < this.layout.cellCount ? this.membranes.get(this.layout.settings.cells[id].type) : undefined;
  }

  private vacanciesFor(id: number): Body[] {
    const key = this.membraneOf(id) ?? id;
    const bodies = this.vacant.get(key) ?? [];
    this.vacant.set(key, bodies);
    return bodies;
  }

  private admit(id: number): Body {
    const body = this.vacanciesFor(id).pop() ?? this.create(id);
    body.id = id;
    return body;
  }

  private create(id: number): Body {
    const { arena } = this.slab.team;
    const { time, endothelium, domain } = this.layout.settings;
    const membrane = this.membraneOf(id);
    const body = new Body(arena, membrane?.pointCount ?? this.layout.pointsOf(id).length / 3, time.predictor);
    if (membrane) {
      body.struct.set({ mesh: membrane.struct });
    } else if (endothelium) {
      const area = (domain.size[0] * domain.size[2]) / endothelium.points;
      const anchors = arena.float64(this.layout.pointsOf(id)).byteOffset;
      body.struct.set({
        anchors,
        tetherStiffness: area * endothelium.stiffness,
        tetherDamping: area * endothelium.damping,
      });
    }
    return body;
  }

  private setOwned(bodies: Body[]): void {
    this.owned = bodies.sort((left, right) => left.id - right.id);
    this.current = bodies.map(({ current }) => current);
    this.trial = bodies.map(({ trial }) => trial);
    this.pointCount = this.current.reduce((sum, { count }) => sum + count, 0);
    const groups = [...this.membranes.values()].map((membrane) =>
      bodies.filter(({ id }) => this.membraneOf(id) === membrane),
    );
    const paired = [...groups, ...this.patches.map((patch) => [patch])].flatMap((group) =>
      group.length % 2 === 0 ? group : [...group, group[group.length - 1]],
    );
    this.list.set({ bodies: this.listTable.table(bodies.map(({ struct }) => struct)), count: bodies.length });
    this.pairs.set({ bodies: this.pairTable.table(paired.map(({ struct }) => struct)), count: paired.length });
  }
}
