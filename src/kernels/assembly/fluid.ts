// The passes of one projection step (Kassen 2021, 2.5 to 2.9), in differences δ rather than derivatives. With
// σ = ρh²/(μΔt), the scaled pressure P = ph/μ and the potential φ = Δt q/h, all in units of velocity:
//   (σ − δ²) u* = σ uⁿ − (ρh/μ) δ·(u⊗u) + h²f/μ − δP      u* = u_wall + δφⁿ along walls
//   δ²φ = δ·u*        u = u* − δφ        P += σφ − δ·u*
import { EdgeKind, Field, fillGhosts, foldGhosts, Slab } from './field';
import { add, both, mul, mulAdd, sub } from './simd';
import { entry, Thread } from './thread';
import { clearPadding, PlaneTransform, transformPlane } from './transform';

/** Next to a wall, δ² with a linear ghost gives 3/4 of the second derivative (Kassen 2021, appendix A). */
const WALL_ROW = 0.75;

@unmanaged
export class Component {
  axis: i32;
  velocity: Field;
  /** The velocity at the start of the step. */
  start: Field;
  /** Holds the spread force, then the modes of this component. */
  force: Field;
  transform: PlaneTransform;
  /** h²f/μ of the body force. */
  bodyForce: f64;
}

@unmanaged
export class Fluid {
  slab: Slab;
  components: usize;
  pressure: Field;
  potential: Field;
  pressureTransform: PlaneTransform;
  /** σ */
  inertia: f64;
  /** ρh/μ */
  advection: f64;
  /** 1/(μh), which takes a spread force to h²f/μ; 0 if nothing was spread. */
  forceGain: f64;

  component(axis: i32): Component {
    return entry<Component>(this.components, axis);
  }
}

/** Four times the difference, across one axis, of the flux of `own`. `carrier` is the velocity along that axis. */
// @inline
function fluxDifference(centre: v128, own: usize, carrier: usize, across: i32, along: i32): v128 {
  const ahead = carrier + across;
  const leaving = mul(add(v128.load(own + across), centre), add(v128.load(ahead), v128.load(ahead - along)));
  const entering = mul(add(centre, v128.load(own - across)), add(v128.load(carrier), v128.load(carrier - along)));
  return sub(leaving, entering);
}

function writeRightSide(fluid: Fluid, component: Component, plane: i32, scale: f64, packed: usize): void {
  const slab = fluid.slab;
  const planeStride = slab.planeStride;
  const rowStride = slab.rowStride;
  const along = slab.stride(component.axis);
  const own = component.velocity.plane(plane);
  const u = fluid.component(0).velocity.plane(plane);
  const v = fluid.component(1).velocity.plane(plane);
  const w = fluid.component(2).velocity.plane(plane);
  const start = component.start.plane(plane);
  const force = component.force.plane(plane);
  const pressure = fluid.pressure.plane(plane);
  const inertia = both(fluid.inertia);
  const advection = both(-0.25 * fluid.advection);
  const forceGain = both(fluid.forceGain);
  const bodyForce = both(component.bodyForce);
  const scales = both(scale);
  const packedStride = component.transform.packedStride();
  for (let row = 0; row < slab.rows; row++) {
    let target = packed + row * packedStride;
    const end = row * rowStride + slab.columns * 8;
    for (let at = row * rowStride; at < end; at += 16, target += 16) {
      const centre = v128.load(own + at);
      let flux = fluxDifference(centre, own + at, u + at, planeStride, along);
      flux = add(flux, fluxDifference(centre, own + at, v + at, rowStride, along));
      flux = add(flux, fluxDifference(centre, own + at, w + at, 8, along));
      const gradient = sub(v128.load(pressure + at), v128.load(pressure + at - along));
      const forcing = sub(mulAdd(forceGain, v128.load(force + at), bodyForce), gradient);
      v128.store(target, mul(scales, mulAdd(advection, flux, mulAdd(inertia, v128.load(start + at), forcing))));
    }
  }
  clearPadding(packed, slab.rows, packedStride, slab.columns);
}

/** Adds the part of δ²u* that the wall at one end of `axis` gives, to the cells of this plane that touch it. */
function addWall(
  fluid: Fluid,
  component: Component,
  plane: i32,
  axis: i32,
  high: bool,
  gain: f64,
  packed: usize,
): void {
  const slab = fluid.slab;
  const edge = component.velocity.edge(axis);
  const layer = high ? edge.cells - 1 : 0;
  if (edge.kind != EdgeKind.Tangential || (axis == 0 && plane != layer)) {
    return;
  }
  const wall = high ? edge.high : edge.low;
  const along = slab.stride(component.axis);
  const packedStride = component.transform.packedStride();
  const endRow = axis == 1 ? layer + 1 : slab.rows;
  const endColumn = axis == 2 ? layer + 1 : slab.columns;
  for (let row = axis == 1 ? layer : 0; row < endRow; row++) {
    const potentials = fluid.potential.plane(plane) + row * slab.rowStride;
    for (let column = axis == 2 ? layer : 0; column < endColumn; column++) {
      const slip = load<f64>(potentials + column * 8) - load<f64>(potentials + column * 8 - along);
      const target = packed + row * packedStride + column * 8;
      store<f64>(target, load<f64>(target) + gain * (wall + slip));
    }
  }
}

/** Forms the right sides of the three momentum equations, and leaves their modes in the force fields. */
export function formMomentum(fluid: Fluid, thread: Thread): void {
  const slab = fluid.slab;
  const packed = thread.scratch;
  for (let plane = slab.shareStart(thread); plane < slab.shareEnd(thread); plane++) {
    for (let axis = 0; axis < 3; axis++) {
      const component = fluid.component(axis);
      const transform = component.transform;
      const atWall = component.velocity.edge(0).kind == EdgeKind.Tangential && (plane == 0 || plane == slab.planes - 1);
      const scale = transform.normalisation * (atWall ? WALL_ROW : 1);
      if (fluid.forceGain > 0) {
        foldGhosts(component.force, plane);
      } else {
        memory.fill(component.force.planeStart(plane), 0, slab.planeStride);
      }
      writeRightSide(fluid, component, plane, scale, packed);
      for (let wall = 0; wall < 6; wall++) {
        addWall(fluid, component, plane, wall >> 1, (wall & 1) == 1, (2 * scale) / WALL_ROW, packed);
      }
      const modes = component.force.planeStart(plane);
      transformPlane(transform, false, packed, modes, transform.packedStride(), packed + transform.packedBytes());
    }
  }
}

/** Takes the solved modes back to u*. */
export function restoreVelocity(fluid: Fluid, thread: Thread): void {
  const slab = fluid.slab;
  for (let plane = slab.shareStart(thread); plane < slab.shareEnd(thread); plane++) {
    for (let axis = 0; axis < 3; axis++) {
      const component = fluid.component(axis);
      const modes = component.force.planeStart(plane);
      transformPlane(component.transform, true, modes, component.velocity.plane(plane), slab.rowStride, thread.scratch);
      fillGhosts(component.velocity, plane);
    }
  }
}

/** Takes δ·u* from the pressure, and leaves the modes of −δ·u* in the potential. */
export function formDivergence(fluid: Fluid, thread: Thread): void {
  const slab = fluid.slab;
  const transform = fluid.pressureTransform;
  const packed = thread.scratch;
  const packedStride = transform.packedStride();
  const scale = both(-transform.normalisation);
  const planeStride = slab.planeStride;
  const rowStride = slab.rowStride;
  for (let plane = slab.shareStart(thread); plane < slab.shareEnd(thread); plane++) {
    const u = fluid.component(0).velocity.plane(plane);
    const v = fluid.component(1).velocity.plane(plane);
    const w = fluid.component(2).velocity.plane(plane);
    const pressure = fluid.pressure.plane(plane);
    for (let row = 0; row < slab.rows; row++) {
      let target = packed + row * packedStride;
      const end = row * rowStride + slab.columns * 8;
      for (let at = row * rowStride; at < end; at += 16, target += 16) {
        let divergence = sub(v128.load(u + at + planeStride), v128.load(u + at));
        divergence = add(divergence, sub(v128.load(v + at + rowStride), v128.load(v + at)));
        divergence = add(divergence, sub(v128.load(w + at, 8), v128.load(w + at)));
        v128.store(pressure + at, sub(v128.load(pressure + at), divergence));
        v128.store(target, mul(scale, divergence));
      }
    }
    clearPadding(packed, slab.rows, packedStride, slab.columns);
    const modes = fluid.potential.planeStart(plane);
    transformPlane(transform, false, packed, modes, packedStride, packed + transform.packedBytes());
  }
}

/** Takes the solved modes back to φ. */
export function restorePotential(fluid: Fluid, thread: Thread): void {
  const slab = fluid.slab;
  const potential = fluid.potential;
  for (let plane = slab.shareStart(thread); plane < slab.shareEnd(thread); plane++) {
    const modes = potential.planeStart(plane);
    transformPlane(fluid.pressureTransform, true, modes, potential.plane(plane), slab.rowStride, thread.scratch);
    fillGhosts(potential, plane);
  }
}

/** u −= δφ and P += σφ */
export function project(fluid: Fluid, thread: Thread): void {
  const slab = fluid.slab;
  const inertia = both(fluid.inertia);
  const planeStride = slab.planeStride;
  const rowStride = slab.rowStride;
  for (let plane = slab.shareStart(thread); plane < slab.shareEnd(thread); plane++) {
    const u = fluid.component(0).velocity.plane(plane);
    const v = fluid.component(1).velocity.plane(plane);
    const w = fluid.component(2).velocity.plane(plane);
    const pressure = fluid.pressure.plane(plane);
    const potential = fluid.potential.plane(plane);
    for (let row = 0; row < slab.rows; row++) {
      const end = row * rowStride + slab.columns * 8;
      for (let at = row * rowStride; at < end; at += 16) {
        const centre = v128.load(potential + at);
        v128.store(u + at, sub(v128.load(u + at), sub(centre, v128.load(potential + at - planeStride))));
        v128.store(v + at, sub(v128.load(v + at), sub(centre, v128.load(potential + at - rowStride))));
        v128.store(w + at, sub(v128.load(w + at), sub(centre, v128.load(potential + at - 8))));
        v128.store(pressure + at, mulAdd(inertia, centre, v128.load(pressure + at)));
      }
    }
    for (let axis = 0; axis < 3; axis++) {
      fillGhosts(fluid.component(axis).velocity, plane);
    }
    fillGhosts(fluid.pressure, plane);
  }
}
