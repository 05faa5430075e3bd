/** A seeded generator (xorshift128), so that a failing property test fails again. */
export function random(seed) {
  let [x, y, z, w] = [Math.imul(seed, 0x9e3779b1), 0x243f6a88, 0x13198a2e, 0x03707344];
  /** In [0, 1). */
  const next = () => {
    const t = x ^ (x << 11);
    [x, y, z] = [y, z, w];
    w ^= (w >>> 19) ^ t ^ (t >>> 8);
    return (w >>> 0) / 2 ** 32;
  };
  for (let warmUp = 0; warmUp < 16; warmUp++) next();
  /** A whole number in [0, n). */
  const int = (n) => Math.floor(next() * n);
  return { next, int, pick: (list) => list[int(list.length)] };
}
