/** A tube along x from the origin, as triples of corners. `radius` may be a function of x. */
export function tubeTriangles({ length, radius, sides = 24, rings = 1, capped = true }) {
  const corner = (ring, side) => {
    const [x, angle] = [(length * ring) / rings, (2 * Math.PI * (side % sides)) / sides];
    const size = typeof radius === 'number' ? radius : radius(x);
    return [x, size * Math.cos(angle), size * Math.sin(angle)];
  };
  const wall = Array.from({ length: rings * sides }, (_, index) => {
    const [ring, side] = [Math.floor(index / sides), index % sides];
    return [
      [corner(ring, side), corner(ring, side + 1), corner(ring + 1, side)],
      [corner(ring + 1, side), corner(ring, side + 1), corner(ring + 1, side + 1)],
    ];
  });
  const caps = (capped ? [0, rings] : []).map((ring) =>
    Array.from({ length: sides - 2 }, (_, side) => [corner(ring, 0), corner(ring, side + 1), corner(ring, side + 2)]),
  );
  return [...wall, ...caps].flat();
}

/** Its header begins as an ASCII file does, which some writers do. */
export function binaryStl(triangles) {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write('solid tube');
  bytes.writeUInt32LE(triangles.length, 80);
  triangles.forEach((corners, index) =>
    corners.flat().forEach((value, place) => bytes.writeFloatLE(value, 96 + 50 * index + 4 * place)),
  );
  return bytes;
}

export function asciiStl(triangles) {
  const facets = triangles.map((corners) => [
    'facet normal 0 0 0',
    'outer loop',
    ...corners.map((corner) => `vertex ${corner.map((value) => value.toExponential()).join(' ')}`),
    'endloop',
    'endfacet',
  ]);
  return ['solid tube', ...facets.flat(), 'endsolid tube', ''].join('\n');
}
