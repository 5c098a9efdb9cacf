// The colours of the phases: a circle in the Oklab space, so that equal steps of phase look equally large.
// It is tilted, from a light yellow to a dark blue, which also helps those who confuse red and green.

const COUNT = 72

export const PHASE_COLORS = Array.from({ length: COUNT }, (_, i) => {
  const angle = 2 * Math.PI * i / COUNT
  const parts = [0.69 + 0.083 * Math.sin(angle), 0.02 + 0.145 * Math.cos(angle), 0.119 * Math.sin(angle)]
  return `oklab(${parts.map((part) => part.toFixed(4)).join(" ")})`
})

export const colorIndex = (turns) => Math.round((turns - Math.floor(turns)) * COUNT) % COUNT
