// The strip charts, r(t) and ζ(t), of a scene from MovingPlots.

import { curveThrough } from "./canvas.js"
import { hasZeta } from "./ranges.js"

export const THEORY_DASHES = [9, 5]
export const BAND_ALPHA = 0.13
const VEIL_ALPHA = 0.6

const whole = ({ width, height }) => ({ left: 0, top: 0, right: width, bottom: height })

export function drawR(canvas, scene, range, area = whole(canvas)) {
  const plot = drawAxes(canvas, scene, range, area)
  canvas.clipped(plot.box, () => {
    if (scene.guide) drawGuide(canvas, plot, scene.guide)
    drawGhost(canvas, plot, scene, "r")
    drawColumn(canvas, plot, scene.samples, 1, canvas.style.measured)
    if (scene.shuffled !== null) markShuffle(canvas, plot, scene.shuffled)
    veilThePast(canvas, plot)
  })
  if (scene.axisHeld) pointToR(canvas, plot, scene, range)
}

export function drawZeta(canvas, scene, reach) {
  const { width, height, style } = canvas
  const plot = drawAxes(canvas, scene, [-reach, reach], whole(canvas))
  canvas.clipped(plot.box, () => {
    drawGhost(canvas, plot, scene, "re")
    drawColumn(canvas, plot, scene.samples, 3, style.second, [5, 2])
    drawColumn(canvas, plot, scene.samples, 2, style.measured)
    veilThePast(canvas, plot)
  })
  if (!scene.samples.some(hasZeta)) canvas.text("ζ appears once r is steady", width / 2 + style.em, 0.28 * height)
}

// `change` is the place of the last change of settings.
function drawAxes(canvas, { times, cut, interval }, range, area) {
  const { em } = canvas.style
  const box = { left: area.left + 3.8 * em, top: area.top + 0.5 * em, right: area.right - em, bottom: area.bottom - 1.5 * em }
  const { x, y } = canvas.axes(box, times, range, cut - interval / 2)
  canvas.text("t", area.right - 0.4 * em, box.bottom + 0.8 * em)
  return { box, x, y, change: Math.max(x(cut), box.left) }
}

function drawGuide(canvas, { box, y, change }, { r, band }) {
  const { bare } = canvas.style
  const top = y(r + band)
  canvas.fill(bare, (pen) => pen.rect(change, top, box.right - change, y(r - band) - top), BAND_ALPHA)
  canvas.line(bare, 1.6, [box.right, y(r)], [change, y(r)], THEORY_DASHES)
}

function drawGhost(canvas, { x, y }, { times, ghost }, part) {
  canvas.stroke(canvas.style.ghost, 1.5, (pen) => ghost[part].forEach((value, i) => pen.lineTo(x(times[0] + i * ghost.interval), y(value))))
}

function drawColumn(canvas, { x, y }, samples, column, color, dashes) {
  const within = (value) => Math.min(Math.max(y(value), -canvas.height), 2 * canvas.height)
  const stretches = [[]]
  for (const row of samples) {
    if (!Number.isNaN(row[column])) stretches.at(-1).push([x(row[0]), within(row[column])])
    else if (stretches.at(-1).length) stretches.push([])
  }
  canvas.stroke(color, 1.5, (pen) => stretches.forEach((points) => curveThrough(pen, points)), dashes)
}

function markShuffle(canvas, { box, x }, time) {
  const { soft, em } = canvas.style
  canvas.line(soft, 1, [x(time), box.top], [x(time), box.bottom], [3, 3])
  canvas.label("rogues shuffled", x(time) + 4, box.top + 0.6 * em, "left", soft)
}

function veilThePast(canvas, { box, change }) {
  canvas.fill(canvas.style.card, (pen) => pen.rect(box.left, box.top, change - box.left, box.bottom - box.top), VEIL_ALPHA)
}

// An arrowhead on the edge by which r has left a held range, with its value.
function pointToR(canvas, { box, x }, { samples }, [low, high]) {
  const [time, r] = samples.at(-1) ?? []
  const above = r > high
  if (!above && !(r < low)) return
  const { measured, em } = canvas.style
  const tip = above ? box.top : box.bottom
  const base = tip + (above ? 0.9 : -0.9) * em
  canvas.fill(measured, (pen) => {
    pen.moveTo(x(time), tip)
    pen.lineTo(x(time) - 0.55 * em, base)
    pen.lineTo(x(time) + 0.55 * em, base)
  })
  const words = `r = ${r.toFixed(3)} is ${above ? "above" : "below"}`
  const onTheLeft = x(time) > (box.left + box.right) / 2
  canvas.label(words, x(time) + (onTheLeft ? -em : em), (tip + 2 * base) / 3, onTheLeft ? "right" : "left", measured)
}
