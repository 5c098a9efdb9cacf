// The four moving plots: the circle, r(t), ζ(t) and the cloud of ζ.

import { PlotCanvas, TURN, readStyle } from "./canvas.js"

const WINDOW_SECONDS = 14
const CLOUD_POINTS = 700
// A change of r larger than this is shown on the whole range from 0 to 1.
const TRANSITION = 0.15

const hasZeta = (row) => !Number.isNaN(row[2])

// Wide while synchrony forms or dissolves, and close about the fluctuations once r is steady.
function rangeOfR(samples, guide) {
  const steady = samples.length > 0 && hasZeta(samples.at(-1))
  const values = samples.slice(samples.findLastIndex((row) => hasZeta(row) !== steady) + 1).map((row) => row[1])
  if (guide) values.push(guide.r - 1.4 * guide.band, guide.r + 1.4 * guide.band)
  const [low, high] = [Math.min(...values), Math.max(...values)]
  if (!values.length || (!steady && high - low > TRANSITION)) return [0, 1.02]
  const pad = Math.max(0.15 * (high - low), 0.002)
  return [Math.max(low - pad, 0), high + pad]
}

export class MovingPlots {
  guide = null
  corotate = true
  stale = true
  #ranges = {}

  constructor(player) {
    this.player = player
    const names = ["circle", "r", "zeta", "cloud"]
    this.canvases = Object.fromEntries(names.map((name) => [name, new PlotCanvas(name, () => { this.stale = true })]))
    this.restyle()
  }

  restyle() {
    this.style = readStyle()
    this.stale = true
  }

  // `easing` is how far the axes move toward their new range, from 0 to 1. Returns the moment drawn, if any.
  draw(easing) {
    const { player, guide, style, canvases } = this
    const moment = player.moment()
    if (!moment) {
      if (player.sequence === null) Object.values(canvases).forEach((canvas) => canvas.clear(style))
      return null
    }
    const span = Math.min(WINDOW_SECONDS * player.pace, 1500 * player.interval)
    const past = player.samples.filter(([time]) => time <= player.time)
    const shown = past.filter(([time]) => time > player.time - span - player.interval)
    const begin = Math.max(player.time - span, player.samples[0][0] - player.interval)
    const times = [begin, begin + span]
    const [low, high] = rangeOfR(shown.filter(([time]) => time > player.cut), guide)
    const rRange = [-this.#ease("low", -low, easing), this.#ease("high", high, easing)]
    const fluctuations = shown.filter(hasZeta)
    const largest = Math.max(2.2 * (guide?.zeta ?? 0), 0.01, ...fluctuations.map(([, , x, y]) => 1.1 * Math.hypot(x, y)))
    const reach = Math.exp(this.#ease("reach", Math.log(largest), fluctuations.length ? easing : 1))

    if (canvases.circle.clear(style)) this.#circle(canvases.circle, moment)
    if (canvases.r.clear(style)) this.#strip(canvases.r, times, rRange, shown, [[1, style.measured]], guide)
    const parts = [[3, style.second, [5, 2]], [2, style.measured]]
    if (canvases.zeta.clear(style)) {
      this.#strip(canvases.zeta, times, [-reach, reach], shown, parts)
      if (!fluctuations.length) canvases.zeta.text("ζ appears once r is steady", canvases.zeta.width / 2 + style.em, 0.28 * canvases.zeta.height)
    }
    if (canvases.cloud.clear(style)) this.#cloud(canvases.cloud, reach, past.filter(hasZeta).slice(-CLOUD_POINTS))
    this.stale = false
    return moment
  }

  #ease(name, target, easing) {
    const now = this.#ranges[name] ?? target
    // A range widens faster than it narrows, so that a curve seldom leaves its plot.
    return this.#ranges[name] = now + Math.min(target > now ? 5 * easing : easing, 1) * (target - now)
  }

  #circle(canvas, { phases, locked: [first, stop], spin, angle, r }) {
    const { width, height, style } = canvas
    const size = Math.min(width, height) / 2
    const dot = Math.min(Math.max(size / 45, 1.6) * (phases.length < 100 ? 1.8 : 1), size / 12)
    const outer = size - dot - 2
    const turned = this.corotate ? spin : 0
    const at = (turns, radius) => [
      width / 2 + radius * Math.cos(TURN * (turns - turned)),
      height / 2 - radius * Math.sin(TURN * (turns - turned)),
    ]
    const unit = 0.86 * outer
    canvas.stroke(style.rule, 1.2, (pen) => pen.arc(width / 2, height / 2, unit, 0, TURN))
    const dots = (wanted, radius) => (pen) => phases.forEach((phase, i) => {
      if ((i >= first && i < stop) !== wanted) return
      // A fixed scatter, so that neighbours in frequency do not hide each other.
      const scatter = (i * 0.618) % 1 - 0.5
      const [x, y] = at(phase, outer * (0.76 + 0.19 * (i + 0.5) / phases.length + 0.1 * scatter))
      pen.moveTo(x + radius, y)
      pen.arc(x, y, radius, 0, TURN)
    })
    canvas.fill(style.locked, dots(true, 0.85 * dot), 0.85)
    canvas.stroke(style.rogue, 1.3, dots(false, dot))

    const length = r * unit
    const head = Math.min(size / 9, length)
    const [neck, tip] = [at(angle, length - head), at(angle, length)]
    const [dx, dy] = [0.4 * (tip[1] - neck[1]), 0.4 * (neck[0] - tip[0])]
    canvas.stroke(style.measured, 2.4, (pen) => { pen.moveTo(width / 2, height / 2); pen.lineTo(...neck) })
    canvas.fill(style.measured, (pen) => {
      pen.moveTo(...tip)
      pen.lineTo(neck[0] + dx, neck[1] + dy)
      pen.lineTo(neck[0] - dx, neck[1] - dy)
    })
    canvas.text("Z", ...at(angle + Math.atan2(1.1 * style.em, length / 2) / TURN, Math.hypot(1.1 * style.em, length / 2)))
  }

  #strip(canvas, times, range, samples, curves, guide) {
    const { width, height, style } = canvas
    const box = { left: 3.8 * style.em, top: 0.5 * style.em, right: width - style.em, bottom: height - 1.5 * style.em }
    const { x, y } = canvas.axes(box, times, range, this.player.cut - this.player.interval / 2)
    canvas.text("t", width - 0.4 * style.em, box.bottom + 0.8 * style.em)
    canvas.clipped(box, () => {
      const from = Math.max(x(this.player.cut), box.left)
      if (guide) {
        const [top, bottom] = [y(guide.r + guide.band), y(guide.r - guide.band)]
        canvas.fill(style.bare, (pen) => pen.rect(from, top, box.right - from, bottom - top), 0.13)
        canvas.stroke(style.bare, 1.6, (pen) => { pen.moveTo(box.right, y(guide.r)); pen.lineTo(from, y(guide.r)) }, [9, 5])
      }
      const within = (value) => Math.min(Math.max(y(value), -height), 2 * height)
      for (const [column, color, dashes] of curves) {
        canvas.stroke(color, 1.5, (pen) => samples.forEach((row, i) => {
          if (Number.isNaN(row[column])) return
          pen[Number.isNaN(samples[i - 1]?.[column]) ? "moveTo" : "lineTo"](x(row[0]), within(row[column]))
        }), dashes)
      }
      const { shuffled, time } = this.player
      if (guide !== undefined && shuffled !== null && shuffled <= time) {
        canvas.stroke(style.soft, 1, (pen) => { pen.moveTo(x(shuffled), box.top); pen.lineTo(x(shuffled), box.bottom) }, [3, 3])
        canvas.text("rogues shuffled", x(shuffled) + 4, box.top + 0.6 * style.em, "left")
      }
      // What came before the last change is veiled.
      canvas.fill(style.card, (pen) => pen.rect(box.left, box.top, from - box.left, box.bottom - box.top), 0.6)
    })
  }

  #cloud(canvas, reach, samples) {
    const { width, height, style } = canvas
    const side = Math.min(width - 3.2 * style.em, height - 4 * style.em)
    const left = (width - side + 2.8 * style.em) / 2
    const box = { left, top: 1.4 * style.em, right: left + side, bottom: 1.4 * style.em + side }
    const { x, y } = canvas.axes(box, [-reach, reach], [-reach, reach])
    canvas.text("Re ζ", x(0), box.bottom + 2 * style.em)
    canvas.text("Im ζ", left - 5, 0.6 * style.em, "right")
    canvas.clipped(box, () => {
      const dot = 2.2 * style.thickness
      canvas.fill(style.second, (pen) => samples.forEach(([, , a, b]) => pen.rect(x(a) - dot / 2, y(b) - dot / 2, dot, dot)), 0.7)
      if (this.guide?.zeta) canvas.stroke(style.bare, 1.6, (pen) => pen.arc(x(0), y(0), x(this.guide.zeta) - x(0), 0, TURN), [9, 5])
      canvas.stroke(style.measured, 1.6, (pen) => samples.slice(-12).forEach(([, , a, b]) => pen.lineTo(x(a), y(b))))
      for (const [, , a, b] of samples.slice(-1)) canvas.fill(style.measured, (pen) => pen.arc(x(a), y(b), 1.6 * dot, 0, TURN))
    })
  }
}
