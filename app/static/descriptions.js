// What the moving plots show, in words and numbers for a screen reader.

import { kindOfDot } from "./circle.js"
import { covarianceOf, covarianceWords } from "./lesson-plots.js"
import { twistsOf } from "./network.js"

const RECENT_SAMPLES = 280
const byId = (id) => document.getElementById(id)
const rounded = (value, digits = 2) => String(+value.toPrecision(digits)).replace("-", "−")
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length
const rootMeanSquare = (values) => Math.sqrt(mean(values.map((value) => value ** 2)))

function write(element, text) {
  if (element.textContent !== text) element.textContent = text
}

// `page` is the server's PageState, and `value` gives a setting.
export function describePlots(player, { page, network }, value, showsHeadline) {
  const moment = player.moment()
  if (!moment) return
  const recent = player.samples.filter(([time]) => time > player.cut && time <= player.time).slice(-RECENT_SAMPLES)
  const zeta = zetaWords(recent, player.N)
  const followed = network && page.followed ? `The one followed is ${page.followed}.` : followedWords(moment, page.followed, value("oscillator"))
  const words = {
    circle: `${network ? networkWords(moment, network) : circleWords(moment, page.focus?.held)} ${followed}`,
    r: rWords(moment, recent),
    curve: curveWords(moment, page.curve ?? [], value("K")),
    slide: slideWords(page.stretch),
    twins: twinsWords(page, value("seed")),
    zeta, cloud: zeta, lens: zeta,
  }
  for (const [name, text] of Object.entries(words)) write(byId(`${name}-text`), text)
  const headline = byId("state").textContent
  write(byId("unseen-state"), showsHeadline || page.focus?.held ? "" : headline)
  Object.assign(byId("circle-canvas"), { ariaValueNow: value("oscillator"), ariaValueText: followed })
  describeLag(page.stretch)
}

export function describeLag(stretch) {
  const lag = byId("tau")
  if (!stretch) return
  // The slider itself counts samples.
  lag.ariaValueNow = +(lag.value * stretch.interval).toPrecision(3)
  lag.ariaValueMax = +(lag.max * stretch.interval).toPrecision(3)
  lag.ariaValueText = covarianceWords(stretch, +lag.value, +lag.max)
}

function followedWords(moment, label, rank) {
  const locked = moment.locked[Math.round(rank / 100 * (moment.phases.length - 1))]
  return label ? `The one followed has ${label}, and is ${locked ? "locked" : "a rogue"}.` : "No oscillator is followed."
}

function circleWords({ r, locked, phases, angle, spin, drive }, held) {
  const lead = angle - spin - drive
  const driven = drive === null ? "" : ` It leads the drive by ${rounded(2 * Math.PI * (lead - Math.round(lead)))} rad.`
  const share = Math.round(100 * mean([...locked.subarray(0, phases.length)]))
  return `The arrow Z has the length r = ${r.toFixed(2)}.${driven}${held ? "" : ` Of the dots, ${share}% are ${kindOfDot(true)}.`}`
}

function networkWords({ r, phases }, { summary, shape }) {
  const twists = shape === "ring" && twistsOf(phases)
  const wave = twists ? ` Along the ring, the phase goes round ${twists === 1 ? "once" : `${twists} times`}.` : ""
  return `A network, coloured by phase: ${summary}. Its order parameter is r = ${r.toFixed(2)}.${wave}`
}

function rWords({ r }, recent) {
  if (recent.length < 2) return `r is ${rounded(r, 3)}.`
  const values = recent.map((row) => row[1])
  const span = rounded(recent.at(-1)[0] - recent[0][0])
  return `r is ${rounded(r, 3)}. In the last ${span} time units it began at ${rounded(values[0], 3)}, `
    + `and stayed between ${rounded(Math.min(...values), 3)} and ${rounded(Math.max(...values), 3)}.`
}

function zetaWords(recent, N) {
  const sizes = recent.map(([, , x, y]) => Math.hypot(x, y)).filter((size) => !Number.isNaN(size))
  if (!sizes.length) return "ζ appears once r is steady."
  const typical = rootMeanSquare(sizes)
  return `With N = ${N}, the tip of Z has lately strayed by about ${rounded(typical / Math.sqrt(N))}, so ζ has a size of about ${rounded(typical)}.`
}

function curveWords({ r }, curve, K) {
  const now = `At K = ${rounded(K, 3)}, r is now ${r.toFixed(2)}.`
  const rising = curve.filter(([, settled]) => settled > 0)
  if (!rising.length) return now
  const [lastK, lastR] = rising.at(-1)
  return `${now} In theory, r rises from near K = ${rounded(rising[0][0])}, and reaches ${lastR.toFixed(2)} at K = ${rounded(lastK)}.`
}

function slideWords(stretch) {
  if (!stretch) return "Measuring."
  const R = covarianceOf(stretch, +byId("tau").max)
  const lowest = R.indexOf(Math.min(...R))
  return `Re R starts at ${rounded(R[0])}. Its lowest value is ${rounded(R[lowest])}, at τ = ${rounded(lowest * stretch.interval)}, `
    + `and by τ = ${rounded((R.length - 1) * stretch.interval)} it is ${rounded(R.at(-1))}. `
    + `At the slider, ${covarianceWords(stretch, +byId("tau").value, R.length - 1)}.`
}

function twinsWords({ stretch, twin }, seed) {
  if (!stretch || !twin) return "Measuring."
  const sizes = [twin, stretch].map(({ re }) => rounded(rootMeanSquare([...re.subarray(0, twin.re.length)])))
  const [first, second] = seed % 2 ? sizes.reverse() : sizes
  return `Trace A has a typical size of ${first}, and trace B of ${second}.`
}
