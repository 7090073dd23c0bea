// Random bits, from Chris Doty-Humphrey's generator sfc32.

/** @param {number} bits */
function countOnes(bits) {
  bits = (bits - ((bits >>> 1) & 0x55555555)) | 0;
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** A seed that differs from one visit to the next. */
export const freshSeed = () => Math.floor(Math.random() * 1e6);

export class Coin {
  /** @param {number} seed a whole number below 2³² */
  constructor(seed) {
    this.state = Int32Array.of(0, seed, 0, 1);
    for (let i = 0; i < 20; i++) this.word(); // Neighbouring seeds must part company.
  }

  /** Thirty-two fair bits. */
  word() {
    const s = this.state;
    const a = s[0],
      b = s[1],
      c = s[2];
    const bits = (a + b + s[3]++) | 0;
    s[0] = b ^ (b >>> 9);
    s[1] = c + (c << 3);
    s[2] = ((c << 21) | (c >>> 11)) + bits;
    return bits;
  }

  /** A number strictly between 0 and 1. */
  uniform() {
    return ((this.word() >>> 6) * 2 ** 26 + (this.word() >>> 6) + 0.5) / 2 ** 52;
  }

  /** The number of heads in n fair tosses. @param {number} n at least 1 */
  heads(n) {
    let count = 0;
    for (; n > 32; n -= 32) count += countOnes(this.word());
    return count + countOnes(this.word() << (32 - n));
  }
}
