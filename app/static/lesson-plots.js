// The pictures that only lessons show: r against K, the magnifier, ζ slid over itself, and ζ beside its stand-in.

import { TURN, curveThrough } from "./canvas.js"
import { drawArrow, drawCircle } from "./circle.js"

const TRAIL = 160
const SLID_SAMPLES = 200
const TWIN_SAMPLES = 400
const WAITING = "Measuring…"

const polyline = (values, x, y) => (pen) => values.forEach((value, i) => pen.lineTo(x(i), y(value)))
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-3)

export function drawCurve(canvas, curve, K, r, largestK) {
  const { width, height, style } = canvas
  const box = { left: 2.8 * style.em, top: 0.6 * style.em, right: width - style.em, bottom: height - 1.5 * style.em }
  const { x, y } = canvas.axes(box, [0, Math.max(largestK, K)], [0, 1.02])
  canvas.text("K", width - 0.5 * style.em, box.bottom + 0.8 * style.em)
  canvas.stroke(style.bare, 2, (pen) => curve.forEach(([a, b], i) => b !== null && pen[curve[i - 1]?.[1] === null ? "moveTo" : "lineTo"](x(a), y(b))))
  canvas.fill(style.measured, (pen) => pen.arc(x(K), y(r), 5.5 * style.thickness, 0, TURN))
  canvas.text(`r = ${r.toFixed(2)}`, box.right - 4, box.bottom - style.em, "right")
}

// Seen from the cluster, so that the ring stands still on the tip's average place.
export function drawLens(canvas, moment, samples, { mean, N }, reach) {
  const { width, height, style } = canvas
  const wide = width > height
  const size = Math.min((wide ? width : height) / 4, (wide ? height : width) / 2) - 1.5 * style.em
  const [left, right] = [0.25, 0.75].map((share) => (wide ? [share * width, height / 2] : [width / 2, share * height]))
  const { zeta } = moment
  const turned = zeta ? moment.angle - Math.atan2(mean[1] + zeta[1], mean[0] + zeta[0]) / TURN : moment.spin
  const { unit } = drawCircle(canvas, left, size, moment, turned)
  canvas.stroke(style.soft, 2.5, (pen) => pen.arc(...right, size, 0, TURN))
  canvas.stroke(style.rule, 1, (pen) => [[size, 0], [0, size]].forEach(([x, y]) => {
    pen.moveTo(right[0] - x, right[1] - y)
    pen.lineTo(right[0] + x, right[1] + y)
  }))
  canvas.text("Re ζ", right[0] + size - 6, right[1] + 0.8 * style.em, "right")
  canvas.text("Im ζ", right[0] + 4, right[1] - size + style.em, "left")
  if (!zeta) return canvas.text("ζ appears once r is steady", right[0], right[1] - 1.5 * style.em)

  const scale = unit / Math.sqrt(N)
  const [spot, radius] = [[left[0] + scale * mean[0], left[1] - scale * mean[1]], scale * reach]
  const [towards, apart] = [Math.atan2(right[1] - spot[1], right[0] - spot[0]), Math.hypot(right[0] - spot[0], right[1] - spot[1])]
  const opening = Math.acos(Math.max((radius - size) / apart, -1))
  canvas.stroke(style.soft, 1, (pen) => [towards + opening, towards - opening].forEach((angle) => {
    pen.moveTo(spot[0] + radius * Math.cos(angle), spot[1] + radius * Math.sin(angle))
    pen.lineTo(right[0] + size * Math.cos(angle), right[1] + size * Math.sin(angle))
  }), [3, 3])
  canvas.stroke(style.soft, 2, (pen) => pen.arc(...spot, radius, 0, TURN))
  const place = ([a, b]) => [right[0] + size * a / reach, right[1] - size * b / reach]
  const trail = [...samples.slice(-TRAIL).map((row) => row.slice(2)), zeta]
  canvas.stroke(style.ghost, 1.2, (pen) => curveThrough(pen, trail.map(place)))
  canvas.fill(style.measured, (pen) => pen.arc(...right, 3, 0, TURN))
  drawArrow(canvas, right, place(zeta), size / 12)
  const beyond = 1 + style.em * reach / size / (Math.hypot(...zeta) || 1)
  canvas.text("ζ", ...place(zeta.map((part) => part * beyond)), "center", style.measured)
  canvas.text(`around the tip's average, magnified about √N = ${+Math.sqrt(N).toPrecision(2)}×`, right[0], right[1] + size + 0.9 * style.em)
}

// `lag` and `furthest`, the largest lag tried so far, are in samples.
export function drawSlide(canvas, stretch, lag, furthest, longest) {
  const { width, height, style } = canvas
  if (!stretch) return canvas.text(WAITING, width / 2, height / 2)
  const { interval, re } = stretch
  const count = Math.min(SLID_SAMPLES, Math.round(width / 3), re.length - longest)
  const [now, later, reach] = [re.subarray(0, count), re.subarray(lag, lag + count), 1.1 * largest(re.subarray(0, count + longest))]
  const [left, right] = [3.4 * style.em, width - style.em]
  const upper = { left, right, top: 0.5 * style.em, bottom: 0.52 * height - 1.5 * style.em }
  const traces = canvas.axes(upper, [0, (count - 1) * interval], [-reach, reach])
  const at = (i) => traces.x(i * interval)
  canvas.text("t", width - 0.4 * style.em, upper.bottom + 0.8 * style.em)
  // Shaded where the two are on the same side, and so add to R.
  const [zero, pitch] = [traces.y(0), at(1) - at(0)]
  canvas.fill(style.ghost, (pen) => now.forEach((value, i) => {
    if (value * later[i] > 0) pen.rect(at(i) - pitch / 2, zero, pitch, traces.y(Math.sign(value) * Math.min(Math.abs(value), Math.abs(later[i]))) - zero)
  }), 0.55)
  canvas.stroke(style.second, 2, polyline(later, at, traces.y), [5, 2])
  canvas.stroke(style.measured, 1.6, polyline(now, at, traces.y))

  const R = covarianceOf(stretch, longest)
  const lower = { left, right, top: 0.52 * height + 0.8 * style.em, bottom: height - 1.5 * style.em }
  const { x, y } = canvas.axes(lower, [0, longest * interval], [Math.min(...R) - 0.1 * R[0], 1.1 * R[0] || 1])
  canvas.text("τ", width - 0.4 * style.em, lower.bottom + 0.8 * style.em)
  canvas.stroke(style.measured, 2, polyline(R.slice(0, furthest + 1), (i) => x(i * interval), y))
  canvas.fill(style.measured, (pen) => pen.arc(x(lag * interval), y(R[lag]), 5.5 * style.thickness, 0, TURN))
  canvas.text(covarianceWords(stretch, lag, longest), right - 4, lower.top + style.em, "right", style.measured)
}

export function covarianceOf(stretch, longest) {
  return stretch.covariance ??= Array.from({ length: longest + 1 }, (_, shift) => meanProduct(stretch, shift))
}

export function covarianceWords(stretch, lag, longest) {
  const R = covarianceOf(stretch, longest)
  const match = R[lag] > 0.15 * R[0] ? "alike" : R[lag] < -0.15 * R[0] ? "more often opposed" : "hardly related"
  return `Re R(τ = ${+(lag * stretch.interval).toPrecision(3)}) = ${(+R[lag].toFixed(3)).toFixed(3).replace("-", "−")}: ${match}`
}

function meanProduct({ re, im }, shift) {
  let sum = 0
  for (let i = shift; i < re.length; i++) sum += re[i] * re[i - shift] + im[i] * im[i - shift]
  return sum / (re.length - shift)
}

// An even seed puts the simulation second, and an odd one first.
export function drawTwins(canvas, stretch, twin, seed, revealed) {
  const { width, height, style } = canvas
  if (!stretch || !twin) return canvas.text(WAITING, width / 2, height / 2)
  const count = Math.min(TWIN_SAMPLES, Math.round(width / 1.5), stretch.re.length)
  const pair = [[twin, "the Gaussian stand-in"], [stretch, "the simulation"]].map(([{ re }, name]) => [re.subarray(0, count), name])
  const reach = 1.1 * Math.max(...pair.map(([values]) => largest(values)))
  ;(seed % 2 ? pair.reverse() : pair).forEach(([values, name], row) => {
    const box = { left: 3.4 * style.em, right: width - style.em, top: row * height / 2 + 1.5 * style.em, bottom: (row + 1) * height / 2 - 1.5 * style.em }
    const { x, y } = canvas.axes(box, [0, (count - 1) * stretch.interval], [-reach, reach])
    canvas.text("t", width - 0.4 * style.em, box.bottom + 0.8 * style.em)
    canvas.text(`Trace ${"AB"[row]}${revealed ? `: ${name}` : ""}`, box.left, box.top - 0.7 * style.em, "left", style.measured)
    canvas.stroke(style.measured, 1.5, polyline(values, (i) => x(i * stretch.interval), y))
  })
}
