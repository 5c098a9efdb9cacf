// The settings in words, for a picture that leaves the page.

const EXTRAS = { delay: "τ", forcing_strength: "F", forcing_frequency: "σ", inertia: "m", between: "b", gap: "Δ", excitability: "η₀" }
const SHAPE_SETTINGS = ["width", "separation", "share", "narrow", "smoothing"]

const numberText = (value) => String(+value.toPrecision(6)).replace("-", "−")

// The text boxes are not read, since they may hold what is still being typed or dragged.
function angleText(angle) {
  for (let below = 1; angle && below <= 12; below++) {
    const above = Math.round(angle / Math.PI * below)
    if (Math.abs(above * Math.PI / below - angle) > 1e-12) continue
    const factor = { "1": "", "-1": "−" }[above] ?? numberText(above)
    return below > 1 ? `${factor}π/${below}` : `${factor}π`
  }
  return numberText(+angle.toPrecision(4))
}

// Phrases for the model, the frequencies and any network. `N` is the run's, since a file of frequencies overrides the setting.
export function describeRun(value, N) {
  const control = (name) => document.querySelector(`[data-setting="${name}"]`)
  const noise = value("noise") ? `noise D = ${numberText(value("noise"))}` : "no noise"
  const extras = Object.entries(EXTRAS).filter(([name]) => !control(name).hidden).map(([name, symbol]) => `${symbol} = ${numberText(value(name))}`)
  const areNeurons = value("dynamics") === "neurons"
  const lag = areNeurons ? "θ-neurons" : `λ = ${angleText(value("lam"))}`
  const model = [`K = ${numberText(value("K"))}`, lag, `N = ${N.toLocaleString("en")}`, noise, ...extras]
  const chosen = (name) => control(name).querySelector(`option[value="${value(name)}"]`).text
  const degree = control("degree").hidden ? "" : `, mean degree ${value("degree")}`
  const network = value("network") === "all" ? [] : [`network: ${chosen("network")}${degree}`]
  const shape = SHAPE_SETTINGS
    .filter((name) => !control(name).hidden)
    .map((name) => `${control(name).querySelector("label").textContent.toLowerCase()} ${numberText(value(name))}`)
  return [model.join(",  "), [`${areNeurons ? "excitabilities" : "frequencies"}: ${chosen("distribution")}`, ...shape].join(", "), ...network]
}
