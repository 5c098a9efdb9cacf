// Browsers record MP4 in fragments, under a header that lists no frames and misstates the duration. A player that
// trusts the header shows an empty video, so the same frames are put under an ordinary one (ISO/IEC 14496-12).

const NOT_A_KEY_FRAME = 0x10000

const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
const letters = (text) => new TextEncoder().encode(text)
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0)

function joined(parts) {
  const bytes = new Uint8Array(sum(parts.map((part) => part.length)))
  let at = 0
  for (const part of parts) {
    bytes.set(part, at)
    at += part.length
  }
  return bytes
}

function words(...numbers) {
  const bytes = new Uint8Array(4 * numbers.length)
  numbers.forEach((number, i) => viewOf(bytes).setUint32(4 * i, number))
  return bytes
}

const box = (type, ...parts) => joined([words(8 + sum(parts.map((part) => part.length))), letters(type), ...parts])

function boxesIn(bytes) {
  const boxes = []
  for (let at = 0; at < bytes.length;) {
    const size = viewOf(bytes).getUint32(at)
    if (size < 8) throw new RangeError("A box of open or 64-bit length")
    const whole = bytes.subarray(at, at + size)
    boxes.push({ type: String.fromCharCode(...whole.subarray(4, 8)), at, whole, body: whole.subarray(8) })
    at += size
  }
  return boxes
}

function find(bytes, type, ...deeper) {
  const found = boxesIn(bytes).find((candidate) => candidate.type === type)
  if (!found) throw new RangeError(`No ${type} box`)
  return deeper.length ? find(found.body, ...deeper) : found
}

// Reads a box word by word. A field with a flag is there only if the box sets that flag.
class Fields {
  #view
  #at = 4

  constructor({ body }) {
    this.#view = viewOf(body)
  }

  next(flag) {
    if (flag && !(this.#view.getUint32(0) & flag)) return undefined
    this.#at += 4
    return this.#view.getUint32(this.#at - 4)
  }
}

function framesOf(file, fragment, trackDefaults) {
  const traf = find(fragment.body, "traf").body
  const header = new Fields(find(traf, "tfhd"))
  header.next() // the track
  header.next(0x1) // the upper half of the base
  const base = header.next(0x1) ?? fragment.at
  header.next(0x2) // the sample description
  const usualDuration = header.next(0x8) ?? trackDefaults.getUint32(12)
  const usualSize = header.next(0x10) ?? trackDefaults.getUint32(16)
  const usualFlags = header.next(0x20) ?? trackDefaults.getUint32(20)
  let at = base
  return boxesIn(traf).filter(({ type }) => type === "trun").flatMap((trun) => {
    const run = new Fields(trun)
    const length = run.next()
    at = base + (run.next(0x1) ?? at - base)
    const firstFlags = run.next(0x4)
    return Array.from({ length }, (_, i) => {
      const duration = run.next(0x100) ?? usualDuration
      const size = run.next(0x200) ?? usualSize
      const flags = run.next(0x400) ?? (i ? usualFlags : firstFlags ?? usualFlags)
      if (run.next(0x800)) throw new RangeError("Frames out of order")
      at += size
      return { duration, key: !(flags & NOT_A_KEY_FRAME), data: file.subarray(at - size, at) }
    })
  })
}

// All frames form one chunk, which begins at `start`.
function frameTable(description, frames, start) {
  const keys = frames.flatMap(({ key }, i) => (key ? [i + 1] : []))
  return box(
    "stbl",
    description,
    box("stts", words(0, frames.length, ...frames.flatMap(({ duration }) => [1, duration]))),
    box("stss", words(0, keys.length, ...keys)),
    box("stsc", words(0, 1, 1, frames.length, 1)),
    box("stsz", words(0, 0, frames.length, ...frames.map(({ data }) => data.length))),
    box("stco", words(0, 1, start)),
  )
}

// In version 1 of a header, its two dates and its duration have 64 bits.
const isWide = (header) => header.body[0] === 1
const ticksPerSecond = (header) => viewOf(header.body).getUint32(isWide(header) ? 20 : 12)

function withDuration(header, ticks) {
  const body = header.body.slice()
  const gap = header.type === "tkhd" ? 4 : 0
  if (isWide(header)) body.set(words(0, ticks), 24 + gap)
  else body.set(words(ticks), 16 + gap)
  return box(header.type, body)
}

function movieHeader(moov, frames, start) {
  const ticks = sum(frames.map(({ duration }) => duration))
  const seconds = ticks / ticksPerSecond(find(moov.body, "trak", "mdia", "mdhd"))
  const movieTicks = Math.round(seconds * ticksPerSecond(find(moov.body, "mvhd")))
  function rewritten(part) {
    switch (part.type) {
      case "moov": case "trak": case "mdia": case "minf": return box(part.type, ...boxesIn(part.body).flatMap(rewritten))
      case "mvhd": case "tkhd": return withDuration(part, movieTicks)
      case "mdhd": return withDuration(part, ticks)
      case "stbl": return frameTable(find(part.body, "stsd").whole, frames, start)
      case "mvex": case "edts": return []
      default: return part.whole
    }
  }
  return rewritten(moov)
}

// For a recording with one track. One that is laid out in some other way is returned as it is.
export function plainMp4(file) {
  try {
    const moov = find(file, "moov")
    const trackDefaults = viewOf(find(moov.body, "mvex", "trex").body)
    const frames = boxesIn(file).filter(({ type }) => type === "moof").flatMap((fragment) => framesOf(file, fragment, trackDefaults))
    if (!frames.length) return file
    const brands = box("ftyp", letters("isom"), words(0x200), letters("isomiso2avc1mp41"))
    const start = brands.length + movieHeader(moov, frames, 0).length + box("mdat").length
    return joined([brands, movieHeader(moov, frames, start), box("mdat", ...frames.map(({ data }) => data))])
  } catch (error) {
    if (error instanceof RangeError) return file
    throw error
  }
}
