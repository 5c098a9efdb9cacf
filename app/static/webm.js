// Some browsers record WebM as an endless stream, whose duration is zero or missing. This writes it in.

const SEGMENT = 0x18538067
const INFO = 0x1549a966
const TICK = 0x2ad7b1
const DURATION = 0x4489

const integer = (bytes) => bytes.reduce((total, byte) => 256 * total + byte, 0)
// An element's name and its size each say how long they are, by their leading zeros.
const lengthOf = (firstByte) => Math.clz32(firstByte) - 23

function elementsIn(file, from, to) {
  const elements = []
  for (let at = from; at < Math.min(to, file.length);) {
    const sizeAt = at + lengthOf(file[at])
    const sizeLength = lengthOf(file[sizeAt])
    const start = sizeAt + sizeLength
    const end = start + integer([file[sizeAt] & (0xff >> sizeLength), ...file.subarray(sizeAt + 1, start)])
    elements.push({ id: integer(file.subarray(at, sizeAt)), sizeAt, start, end })
    at = end
  }
  return elements
}

// Returns bytes or a Blob.
export function webmWithDuration(file, milliseconds) {
  const child = ({ start, end }, wanted) => elementsIn(file, start, end).find(({ id }) => id === wanted)
  const segment = child({ start: 0, end: file.length }, SEGMENT)
  const info = segment && child(segment, INFO)
  // A segment with a known end is a finished file, which has its duration.
  if (!info || segment.end <= file.length) return file
  const tick = child(info, TICK)
  const ticks = 1e6 * milliseconds / (tick ? integer(file.subarray(tick.start, tick.end)) : 1e6)
  const duration = child(info, DURATION)
  if (duration) {
    const view = new DataView(file.buffer, file.byteOffset + duration.start)
    if (duration.end - duration.start === 4) view.setFloat32(0, ticks)
    else view.setFloat64(0, ticks)
    return file
  }
  const added = Uint8Array.of(DURATION >> 8, DURATION & 0xff, 0x84, 0, 0, 0, 0)
  new DataView(added.buffer).setFloat32(3, ticks)
  const size = info.end - info.start + added.length
  const sizeInTwoBytes = Uint8Array.of(0x40 | size >> 8, size & 0xff)
  return new Blob([file.subarray(0, info.sizeAt), sizeInTwoBytes, added, file.subarray(info.start)])
}
