// MD5 (RFC 1321). Blob storage keeps it for each file, so it tells which files have been sent; browsers do not offer it.

const md5Sines = Int32Array.from({ length: 64 }, (_, step) => Math.floor(2 ** 32 * Math.abs(Math.sin(step + 1))));
const md5Turns = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];

/** @param {Int32Array} state @param {DataView} blocks Of 64 bytes each. */
function md5Absorb(state, blocks) {
  for (let start = 0; start < blocks.byteLength; start += 64) {
    let a = state[0], b = state[1], c = state[2], d = state[3];
    for (let step = 0; step < 64; step++) {
      const round = step >> 4;
      const mixed = round === 0 ? (b & c) | (~b & d) : round === 1 ? (d & b) | (~d & c) : round === 2 ? b ^ c ^ d : c ^ (b | ~d);
      const word = (round === 0 ? step : round === 1 ? 5 * step + 1 : round === 2 ? 3 * step + 5 : 7 * step) & 15;
      const sum = (a + mixed + md5Sines[step] + blocks.getInt32(start + 4 * word, true)) | 0;
      const turn = md5Turns[4 * round + (step & 3)];
      a = d;
      d = c;
      c = b;
      b = (b + ((sum << turn) | (sum >>> (32 - turn)))) | 0;
    }

    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
  }
}

/**
 * In hexadecimal. The file is read a megabyte at a time, which keeps the page responsive.
 * @param {Blob} file
 */
async function md5Of(file) {
  const sliceBytes = 1 << 20;
  const state = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
  let start = 0;
  for (; start + sliceBytes < file.size; start += sliceBytes) {
    md5Absorb(state, new DataView(await file.slice(start, start + sliceBytes).arrayBuffer()));
  }

  const rest = new Uint8Array(await file.slice(start).arrayBuffer());
  const padded = new Uint8Array(64 * Math.ceil((rest.length + 9) / 64));
  padded.set(rest);
  padded[rest.length] = 0x80;
  const last = new DataView(padded.buffer);
  last.setBigUint64(padded.length - 8, 8n * BigInt(file.size), true);
  md5Absorb(state, last);
  return [...new Uint8Array(state.buffer)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}
