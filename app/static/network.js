// A network's nodes at their places, coloured by phase, over its edges.

import { TURN } from "./canvas.js"
import { bytesOf } from "./files.js"
import { PHASE_COLORS, colorIndex } from "./phase-colors.js"

const SMALLEST_DISC = 2 // pixels of radius, below which a square looks the same and is quicker

// The parts of the server's PageState that describe a network.
export class NetworkView {
  #layers = new WeakMap() // for each surface: the nodes' pixels, and the edges drawn once

  constructor({ network, places, byFrequency }) {
    Object.assign(this, { shape: network.shape, summary: network.summary, names: network.names, N: network.names.length })
    this.lines = new Uint16Array(bytesOf(network.lines).buffer)
    this.places = new Float32Array(bytesOf(places).buffer)
    this.byFrequency = new Uint16Array(bytesOf(byFrequency).buffer)
  }

  // A rank is by frequency, in percent.
  nodeAt(rank) {
    return this.byFrequency[Math.round(rank / 100 * (this.N - 1))]
  }

  // `turned` is taken off every phase. Returns the nodes' places in order of frequency, and their radius.
  draw(surface, middle, size, { phases }, turned) {
    const { points, places, dot, edges, corner } = this.#layer(surface, middle, size)
    if (edges) surface.pen.drawImage(edges, ...corner, edges.width / surface.ratio, edges.height / surface.ratio)
    const byColor = PHASE_COLORS.map(() => [])
    phases.forEach((phase, node) => byColor[colorIndex(phase - turned)].push(points[node]))
    const outline = this.#outline(middle, size, dot)
    byColor.forEach((members, color) => members.length && surface.fill(PHASE_COLORS[color], (pen) => {
      for (const [x, y] of members) outline(pen, x, y)
    }))
    return { places, dot }
  }

  mark(surface, { places, dot }, rank) {
    const ring = (pen) => pen.arc(...places[Math.round(rank / 100 * (this.N - 1))], dot + 4, 0, TURN)
    surface.stroke(surface.style.card, 5, ring)
    surface.stroke(surface.style.measured, 2.2, ring)
  }

  #outline([middleX, middleY], size, dot) {
    const reach = size - dot - 1
    const half = Math.PI * size / this.N + 0.3
    // On a crowded ring discs would hide each other, so each node gets a slice of the band.
    if (this.shape === "ring" && half < dot) return (pen, x, y) => {
      const [u, v] = [(x - middleX) / reach, (y - middleY) / reach]
      pen.moveTo(x + dot * u + half * v, y + dot * v - half * u)
      pen.lineTo(x + dot * u - half * v, y + dot * v + half * u)
      pen.lineTo(x - dot * u - half * v, y - dot * v + half * u)
      pen.lineTo(x - dot * u + half * v, y - dot * v - half * u)
    }
    if (this.shape === "grid" || dot < SMALLEST_DISC) return (pen, x, y) => pen.rect(x - dot, y - dot, 2 * dot, 2 * dot)
    return (pen, x, y) => {
      pen.moveTo(x + dot, y)
      pen.arc(x, y, dot, 0, TURN)
    }
  }

  #layer(surface, middle, size) {
    const key = [middle, size, surface.ratio, surface.style.soft, surface.style.card].join()
    if (this.#layers.get(surface)?.key !== key) this.#layers.set(surface, { key, ...this.#arrange(surface, middle, size) })
    return this.#layers.get(surface)
  }

  #arrange(surface, [middleX, middleY], size) {
    const { ratio } = surface
    const dot = this.#radius(size, ratio)
    const reach = this.shape === "grid" ? dot * (Math.sqrt(this.N) - 1) : size - dot - 1
    // Tiles meet on whole pixels, or seams would show between them.
    const snap = (x) => (this.shape === "grid" ? Math.round((x - dot) * ratio + 0.01) / ratio + dot : x)
    const points = this.names.map((_, i) => [snap(middleX + reach * this.places[2 * i]), snap(middleY - reach * this.places[2 * i + 1])])
    const corner = [middleX, middleY].map((x) => Math.floor((x - size) * ratio) / ratio)
    const edges = this.lines.length ? this.#edges(surface, points, corner, size) : null
    return { points, places: Array.from(this.byFrequency, (node) => points[node]), dot, edges, corner }
  }

  #radius(size, ratio) {
    const root = Math.sqrt(this.N)
    if (this.shape === "grid") return Math.max(Math.floor(2 * size * ratio / root), 1) / ratio / 2
    const wanted = this.shape === "ring" ? Math.max(2.6 * size / this.N, size / 16) : 0.55 * size / root
    return Math.min(Math.max(wanted, 1.2), size / 12)
  }

  #edges({ ratio, style }, points, corner, size) {
    const side = Math.ceil(2 * size * ratio) + 1
    const layer = Object.assign(document.createElement("canvas"), { width: side, height: side })
    const pen = layer.getContext("2d")
    pen.setTransform(ratio, 0, 0, ratio, -corner[0] * ratio, -corner[1] * ratio)
    const globalAlpha = Math.min(0.018 * size / Math.sqrt(this.lines.length / 2) * 1.6, 0.5)
    Object.assign(pen, { strokeStyle: style.soft, lineWidth: 0.8, globalAlpha })
    for (let i = 0; i < this.lines.length; i += 2) {
      pen.beginPath()
      pen.moveTo(...points[this.lines[i]])
      pen.lineTo(...points[this.lines[i + 1]])
      pen.stroke()
    }
    return layer
  }
}

// How often the phase goes round along a ring, or null if neighbours differ too much to tell.
export function twistsOf(phases) {
  const steps = Array.from(phases, (phase, i) => phase - phases.at(i - 1)).map((step) => step - Math.round(step))
  return steps.every((step) => Math.abs(step) < 0.25) ? Math.abs(Math.round(steps.reduce((sum, step) => sum + step))) : null
}
