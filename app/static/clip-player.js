// Plays the server's clips like video: a buffer of frames, a clock, and the recent past for the strip charts.

const HISTORY = 2400
const PAST_SECONDS = 3

export class ClipPlayer {
  sequence = null
  time = 0
  pace = 0
  // Rows of [time, r, Re ζ, Im ζ]. Those before `cut` were under earlier settings. ζ is NaN while r is on its way.
  samples = []
  cut = -Infinity
  shuffled = null
  #frames = []
  #carried = []

  // Seconds of play in the buffer.
  get buffered() {
    return this.#frames.length ? (this.#frames.at(-1).time - this.time) / this.pace : 0
  }

  // A new sequence drops the buffer. If the same oscillators go on, their recent r stays in view, before t = 0.
  begin(sequence, continuous) {
    if (sequence === this.sequence) return
    // The server goes on from the end of the buffer, not from the moment on screen.
    const end = this.samples.at(-1)?.[0]
    const past = continuous ? this.samples.filter(([time]) => time > end - PAST_SECONDS * this.pace) : []
    this.#carried = past.map(([time, r]) => [time - end, r, NaN, NaN])
    this.sequence = sequence
    this.#frames = []
  }

  add({ end, interval, pace, frames, perFrame, dots, mean, N, headlines, drive, fires, populations, shuffled }, buffer) {
    const count = frames * perFrame
    const floats = new Float32Array(buffer, 0, 3 * count + 4 * frames)
    const phases = new Uint16Array(buffer, floats.byteLength, frames * dots)
    const masks = new Uint8Array(buffer, floats.byteLength + phases.byteLength)
    const timeOf = (index) => end - (count - 1 - index) * interval
    if (!this.#frames.length) {
      this.samples = this.#carried
      this.cut = timeOf(-1)
      this.mean = mean
      this.time = timeOf(perFrame - 1)
    }
    // ζ counts from a mean that improves as the run goes on, and the samples so far move with it.
    for (const row of this.samples.filter(([time]) => time >= this.cut + interval / 2)) {
      row[2] += this.mean[0] - mean[0]
      row[3] += this.mean[1] - mean[1]
    }
    for (let i = 0; i < count; i++) this.samples.push([timeOf(i), ...floats.subarray(3 * i, 3 * i + 3)])
    this.samples.splice(0, this.samples.length - HISTORY)
    for (let i = 0; i < frames; i++) {
      const [x, y, spin, stage] = floats.subarray(3 * count + 4 * i)
      const time = timeOf((i + 1) * perFrame - 1)
      this.#frames.push({ time, x, y, spin, drive, fires, populations, locked: masks.subarray(i * dots), headline: headlines[stage], phases: phases.subarray(i * dots, (i + 1) * dots) })
    }
    Object.assign(this, { pace, interval, mean, N, shuffled })
  }

  // Returns whether the picture has moved.
  advance(seconds) {
    const frames = this.#frames
    if (!frames.length) return false
    const before = this.time
    this.time = Math.min(this.time + seconds * this.pace, frames.at(-1).time)
    while (frames.length > 2 && frames[1].time <= this.time) frames.shift()
    return this.time > before
  }

  // The moment between two frames. Angles are in turns, and take the shorter way round.
  moment() {
    const [from, to] = this.#frames
    if (!to) return null
    const share = Math.min((this.time - from.time) / (to.time - from.time), 1)
    const between = (a, b) => a + share * (b - a - Math.round(b - a))
    const angle = ({ x, y }) => Math.atan2(y, x) / (2 * Math.PI)
    const next = this.samples.findIndex(([time]) => time >= this.time)
    const [before, after] = [this.samples[Math.max(next - 1, 0)], this.samples.at(next)]
    const zeta = [2, 3].map((part) => after[part] + (before[part] - after[part]) * (after[0] - this.time) / this.interval)
    return {
      zeta: Number.isNaN(zeta[0]) ? null : zeta,
      locked: to.locked,
      headline: to.headline,
      drive: to.drive,
      fires: to.fires,
      populations: to.populations,
      spin: between(from.spin, to.spin),
      angle: between(angle(from), angle(to)),
      r: (1 - share) * Math.hypot(from.x, from.y) + share * Math.hypot(to.x, to.y),
      phases: new Float32Array(from.phases).map((phase, i) => between(phase / 65536, to.phases[i] / 65536)),
    }
  }
}
