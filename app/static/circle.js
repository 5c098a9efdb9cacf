// The oscillators on their circle, with the arrow Z.

import { TURN } from "./canvas.js"

// `turned` is taken off every angle. Returns each dot's place, and the map from the unit circle to pixels.
export function drawCircle(canvas, [middleX, middleY], size, { phases, locked, angle, r, spin, drive, fires, populations }, turned) {
  const { style } = canvas
  const dot = Math.min(Math.max(size / 45, 1.6) * (phases.length < 100 ? 1.8 : 1), size / 12)
  const outer = size - dot - 2
  const unit = 0.86 * outer
  const at = (turns, radius) => [middleX + radius * Math.cos(TURN * (turns - turned)), middleY - radius * Math.sin(TURN * (turns - turned))]
  // A fixed scatter, so that neighbours in frequency do not hide each other.
  const radiusOf = (i) => 0.76 + 0.19 * (i + 0.5) / phases.length + 0.1 * ((i * 0.618) % 1 - 0.5)
  // Two populations get a band each: circles inside, and squares outside.
  const isSecond = (i) => populations[i] === "1"
  const inBand = (i) => (isSecond(i) ? 0.94 : 0.7) + 0.5 * (radiusOf(i) - 0.86)
  const places = Array.from(phases, (phase, i) => at(phase, outer * (populations ? inBand(i) : radiusOf(i))))
  const dots = (wanted, radius) => (pen) => places.forEach(([x, y], i) => {
    if (Boolean(locked[i]) !== wanted) return
    if (isSecond(i)) return pen.rect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius)
    pen.moveTo(x + radius, y)
    pen.arc(x, y, radius, 0, TURN)
  })
  canvas.stroke(style.rule, 1.2, (pen) => pen.arc(middleX, middleY, unit, 0, TURN))
  canvas.fill(style.locked, dots(true, 0.85 * dot), 0.85)
  canvas.stroke(style.rogue, 1.3, dots(false, dot))
  if (drive !== null) {
    const reach = (populations ? 0.6 : 0.7) * outer
    drawArrow(canvas, [middleX, middleY], at(spin + drive, reach), size / 9, style.drive, [6, 4])
    canvas.text("drive", ...at(spin + drive + 0.5, 1.7 * style.em), "center", style.drive)
  }
  if (fires) canvas.text("spike", ...at(0.5, 0.66 * outer), "left", style.soft)
  const length = r * unit
  canvas.fill(style.measured, (pen) => pen.arc(middleX, middleY, 2.5 * style.thickness, 0, TURN))
  drawArrow(canvas, [middleX, middleY], at(angle, length), size / 9)
  canvas.text("Z", ...at(angle + Math.atan2(1.1 * style.em, length / 2) / TURN, Math.hypot(1.1 * style.em, length / 2)))
  return { places, dot, unit }
}

// What the circle's legend calls a filled dot, or a hollow one.
export const kindOfDot = (isFilled) => document.querySelector(`[data-region="${isFilled ? "held" : "free"}"]`).textContent

// Rings the dot of a rank, in percent, among those that drawCircle has drawn. Returns whether it is locked.
export function markDot(canvas, { places, dot }, moment, rank) {
  const { style } = canvas
  const index = Math.round(rank / 100 * (places.length - 1))
  const locked = moment.locked[index]
  const ring = (radius) => (pen) => pen.arc(...places[index], radius, 0, TURN)
  canvas.fill(locked ? style.locked : style.card, ring(1.6 * dot + 3))
  if (!locked) canvas.stroke(style.rogue, 2.2, ring(1.6 * dot))
  canvas.stroke(style.measured, 2.2, ring(1.6 * dot + 3))
  return locked
}

export function drawArrow(canvas, [x0, y0], [x1, y1], largestHead, color = canvas.style.measured, dashes = []) {
  const share = Math.min(largestHead / (Math.hypot(x1 - x0, y1 - y0) || 1), 1)
  const [dx, dy] = [share * (x1 - x0), share * (y1 - y0)]
  canvas.stroke(color, 2.4, (pen) => { pen.moveTo(x0, y0); pen.lineTo(x1 - dx, y1 - dy) }, dashes)
  canvas.fill(color, (pen) => {
    pen.moveTo(x1, y1)
    pen.lineTo(x1 - dx + 0.4 * dy, y1 - dy - 0.4 * dx)
    pen.lineTo(x1 - dx - 0.4 * dy, y1 - dy + 0.4 * dx)
  })
}
