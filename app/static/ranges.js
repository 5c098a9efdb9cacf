// The range that r(t) should have, and axes that glide to a new range.

export const WHOLE_RANGE = [0, 1.02]
// A change of r larger than this is shown on the whole range.
const TRANSITION = 0.15

export const hasZeta = (row) => !Number.isNaN(row[2])

const spread = (values) => Math.max(...values) - Math.min(...values)

// Wide for as long as a rise or a collapse is among the samples, and close about the fluctuations after that.
export function rangeOfR(samples, guide, ghost) {
  const band = guide ? [guide.r - 1.4 * guide.band, guide.r + 1.4 * guide.band] : []
  const heights = (rows) => [...rows.map((row) => row[1]), ...ghost, ...band]
  const all = heights(samples)
  const steady = samples.slice(samples.findLastIndex((row) => !hasZeta(row)) + 1)
  // The wobble of a few oscillators is large, but it is no transition.
  const wobble = steady.length ? spread(heights(steady)) : 0
  if (!all.length || spread(all) - wobble > TRANSITION) return WHOLE_RANGE
  const pad = Math.max(0.15 * spread(all), 0.002)
  return [Math.max(Math.min(...all) - pad, WHOLE_RANGE[0]), Math.min(Math.max(...all) + pad, WHOLE_RANGE[1])]
}

// The upper end of an axis. It rises faster than it falls, so that a curve seldom leaves its plot.
export class EasedLimit {
  #present = null

  // `easing` is the share of the way to go, from 0 to 1.
  approach(target, easing) {
    const from = this.#present ?? target
    const share = Math.min(target > from ? 5 * easing : easing, 1)
    this.#present = from + share * (target - from)
    return this.#present
  }
}

export class EasedRange {
  present = null
  #negatedLow = new EasedLimit()
  #high = new EasedLimit()

  approach([low, high], easing) {
    this.present = [-this.#negatedLow.approach(-low, easing), this.#high.approach(high, easing)]
    return this.present
  }
}
